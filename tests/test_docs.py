"""The manual's commands and code run, and it leaves out no flag, finding or public name.

On each page, in order: a toml, csv or json block whose fence goes on with a file name is saved, a
```python block is run, and so is each `$ spdp-cad` line of a ```console block. It must exit with 0,
unless it ends in `# exit N`.
"""

import ast
import itertools
import re
import shlex
import shutil
import textwrap
from collections import Counter
from pathlib import Path

import pytest

import spdp_cad
import spdp_cad.testing
from spdp_cad.cli.app import COMMANDS
from spdp_cad.settings import OPTIONS
from tests.cli.running import run
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*) *([^\n]*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


def text_of(page):
    return page.read_text(encoding="utf-8")


def manual():
    return "\n".join(map(text_of, PAGES))


def run_command(line):
    expected = re.search(r"# exit (\d+)\s*$", line)
    words = shlex.split(line, comments=True)[2:]
    # What a shell would do with the output is not ours to test.
    words = list(itertools.takewhile(lambda word: word not in ("|", ">"), words))
    outcome = run(*words)
    assert outcome.code == (int(expected[1]) if expected else 0), f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_and_code_run(page, tmp_path, monkeypatch):
    for folder in ("sample_drawings", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=lambda _, names: outputs(names))
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for _, language, file_name, indented in BLOCK.findall(text_of(page)):
        code = textwrap.dedent(indented)
        if language == "python":
            exec(compile(code, str(page), "exec", dont_inherit=True), namespace)
        elif language == "console":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("$ spdp-cad"):
                    run_command(line)
        elif language in ("toml", "csv", "json") and file_name:
            Path(file_name).write_text(code, encoding="utf-8")


def outputs(names):
    """What a reader of the manual has left among the samples."""
    return [name for name in names if ".path." in name]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", BLOCK.sub("", text_of(page)))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def finding_codes():
    for source in (ROOT / "spdp_cad").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_bytes())):
            match node:
                case ast.Call(func=maker, args=[ast.Constant(str(code)), _, *_]):
                    is_finding = ast.unparse(maker).endswith(("Finding", "Error"))
                    if is_finding and re.fullmatch("[a-z0-9-]+", code):
                        yield code


def test_every_finding_code_has_one_row():
    cells = re.findall(r"^\| (`.*?) \|", text_of(ROOT / "docs" / "findings.md"), re.MULTILINE)
    rows = Counter(re.findall(r"`(.*?)`", " ".join(cells)))
    codes = set(finding_codes())
    assert {"bad-option", "search-stopped"} <= codes
    assert sorted(code for code in codes | set(rows) if rows[code] != 1) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings_lead_somewhere(page):
    def anchors(target):
        headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text_of(target)), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]

    links = re.findall(r"\]\((?!\w+:)([^)#\s]*)#([^)\s]+)", text_of(page))
    assert [a for name, a in links if a not in anchors(page.parent / (name or page.name))] == []


def test_the_readme_lists_every_page():
    table = text_of(ROOT / "README.md").partition("## Manual")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in table] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_explained(command):
    flags = set(FLAG.findall(run(command, "--help").out))
    assert "--help" in flags
    flags -= {option.opposite_flag for option in OPTIONS.values()}  # One rule explains them all.
    assert sorted(flags - set(FLAG.findall(manual()))) == []


def test_every_public_name_is_listed():
    text = text_of(ROOT / "docs" / "api.md")
    names = [*spdp_cad.__all__, *spdp_cad.testing.__all__]
    assert [name for name in names if not re.search(rf"`{name}\b", text)] == []
