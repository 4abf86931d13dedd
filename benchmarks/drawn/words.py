"""What offices in several countries call their layers, blocks and rooms."""

from typing import NamedTuple


class Layer(NamedTuple):
    role: str
    colour: int
    weight: int
    """In hundredths of a millimetre."""
    linetype: str
    names: str
    """Plain, AIA, German and French."""


LAYERS = {
    "wall": Layer("wall", 7, 50, "Continuous", "WALLS A-WALL Wände MURS"),
    "fill": Layer("wall", 8, 13, "Continuous", "WALLS A-WALL-PATT Wand_Schraffur MURS_HACH"),
    "window": Layer("wall", 4, 18, "Continuous", "WINDOWS A-GLAZ Fenster FENETRES"),
    "door": Layer("door", 30, 18, "Continuous", "DOORS A-DOOR Türen PORTES"),
    "column": Layer("obstacle", 7, 50, "Continuous", "COLUMNS S-COLS Stützen POTEAUX"),
    "stair": Layer("obstacle", 8, 18, "Continuous", "STAIRS A-FLOR-STRS Treppen ESCALIERS"),
    "furniture": Layer("obstacle", 9, 18, "Continuous", "FURNITURE I-FURN Möbel MOBILIER"),
    "rack": Layer("obstacle", 150, 25, "Continuous", "RACKS Q-RACK Regale RAYONNAGES"),
    "machine": Layer("obstacle", 94, 25, "Continuous", "MACHINES Q-EQPM Maschinen MACHINES"),
    "leveller": Layer("obstacle", 8, 25, "Continuous", "LEVELLERS Q-DOCK Ladebrücken NIVELEURS"),
    "fence": Layer("obstacle", 6, 25, "Continuous", "FENCES Q-FENC Schutzzaun CLOTURES"),
    "paint": Layer("marking", 42, 25, "Continuous", "ZONES A-FLOR-MRKG Bodenmarkierung MARQUAGE"),
    "crane": Layer("overhead", 5, 18, "DASHED", "CRANE Q-CRAN-OVHD Kranbahn PONT_ROULANT"),
    "name": Layer("annotation", 7, 18, "Continuous", "NAMES A-AREA-IDEN Raumstempel NOMS_LOCAUX"),
    "note": Layer("annotation", 8, 18, "Continuous", "NOTES A-ANNO-NOTE Beschriftung TEXTES"),
    "grid": Layer("annotation", 253, 13, "CENTER", "GRID S-GRID Achsen AXES"),
    "bubble": Layer("annotation", 8, 13, "Continuous", "GRID S-GRID-IDEN Achsen AXES"),
    "dimension": Layer("annotation", 8, 13, "Continuous", "DIMS A-ANNO-DIMS Bemaßung COTATION"),
    "pattern": Layer("annotation", 254, 9, "Continuous", "TILES A-FLOR-PATT Fliesen CARRELAGE"),
    "frame": Layer("annotation", 7, 35, "Continuous", "FRAME G-ANNO-TTLB Planrahmen CARTOUCHE"),
    "view": Layer("annotation", 7, 25, "Continuous", "VIEWS A-ELEV Ansicht FACADES"),
}
CONVENTIONS = ("plain", "aia", "german", "french")

_WORDS = {
    "Classroom": ("Klassenraum", "Classe"),
    "Corridor": ("Flur", "Couloir"),
    "Closet": ("Abstellraum", "Rangement"),
    "Toilets": ("WC", "Sanitaires"),
    "Office": ("Büro", "Bureau"),
    "Lab": ("Labor", "Laboratoire"),
    "Entrance": ("Eingang", "Entrée"),
    "Stairs": ("Treppenhaus", "Escalier"),
    "Elevator": ("Aufzug", "Ascenseur"),
    "Room": ("Raum", "Salle"),
    "Store": ("Lager", "Magasin"),
    "Workshop": ("Werkstatt", "Atelier"),
    "Receiving": ("Wareneingang", "Réception"),
    "Shipping": ("Versand", "Expédition"),
    "Packing": ("Verpackung", "Emballage"),
    "Assembly": ("Montage", "Montage"),
    "Door": ("Tür", "Porte"),
    "Window": ("Fenster", "Fenêtre"),
    "Column": ("Stütze", "Poteau"),
    "Rack": ("Regal", "Rayonnage"),
    "UP": ("AUF", "MONTE"),
}


def translated(text: str, convention: str) -> str:
    if convention not in ("german", "french"):
        return text
    which = convention == "french"
    return " ".join(_WORDS[word][which] if word in _WORDS else word for word in text.split(" "))
