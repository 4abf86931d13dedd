"""The words in the names of layers and blocks: AIA/NCS codes, and plain words in many languages.

A star stands for any letters. Case and accents do not count.
"""

from __future__ import annotations

from spdp_cad.floor.kinds import Kind

WORDS: dict[Kind, str] = {
    Kind.LEVELLER: """leveller* leveler* dock docks dockplate* *ladebr* niveleur* niveladora*
        доклевел* 装卸平台""",
    Kind.WALL: """wall walls walling *wall partition* prtn facade* building* bldg shell masonry
        divider* wand* *wand *wande *waende *mauer* gebaude* fassade* bauliche* rohbau mur murs
        muro* muri murat* cloison* batiment* pared* parete pareti tramezz* tabique* fachada*
        edifici* alvenaria* muur muren gevel* vagg* vaeg* vegg* seina* scian* stena steny zdi duvar*
        стен* перегород* 墙 牆 壁 벽""",
    Kind.WINDOW: """window* wind glaz* glass glas *fenster* verglas* fenetre* vitr* ventana*
        finestr* janela* raam ramen kozijn* fonster* vindu* okn* pencere* окн* окон* витраж* 门窗
        門窓 窗 窓 창문""",
    Kind.DOOR: """door* gate gates shutter* entrance* tur ture turen tuer tuere tueren tor tore
        *rolltor* sektionaltor* schiebet* innentur* aussentur* porte portes portail* puerta* porta
        portas porton* portao deur* dorr* drzwi bram* dvere kapi* двер* ворот* 门 門 扉 ドア 문""",
    Kind.COLUMN: """column* col cols colu pillar* pier piers post posts bollard* *stutze* *stuetze*
        saule* pfeiler* poteau* pilier* pilar* pilastr* colonn* kolom* pelare slup* колонн* 柱
        기둥""",
    Kind.OBSTACLE: """furn* fur chair* desk* table tables *bench* cabinet* locker* case casework
        equip* eqpm spcq genm machine machines machinery mach robot* rack* shelf* shelv* pallet*
        conveyor* conv fence* fenc fencing guard* barrier* railing* handrail* hral stair* strs
        elevator* evtr lift lifts shaft* void* pit pits hole holes tank* silo* sanitar* sanr fixt*
        pfix radiat* obstacle* obstruction* *mobel* *moebel* *maschine *maschinen einricht*
        ausstatt* *regal *regale forder* *zaun *zaune *gelander treppe treppen aufzug* schacht*
        grube* schornstein* mobili* meuble* rayonnage* palettier* convoyeur* cloture* escalier*
        ascens* mueble* maquina* equipo* estanter* escaler* valla* arred* macchin* scaffal* meubel*
        stelling* trap trappen hek meble maszyn* schody мебел* оборуд* станк* стеллаж* лестн* лифт*
        огражд* сантех* 家具 设备 設備 货架 楼梯 电梯 栏杆 围栏 洁具 階段 설비""",
    Kind.MARKING: """room rooms dep dept* depart* area areas zone* zona* zoning space spaces cell
        cells shop shops workshop* office offices lab labs hall halls store stores storage marking*
        mrkg paint* striping aisle* corridor* walkway* borders boundar* parking raum raume raeume
        abteil* *bereich* *flache *flachen buro buros *markier* flur gang piece pieces salle* locaux
        locali atelier* marquage* allee* couloir* sala salas recint* pasillo* repart* stanz* vani
        corridoi* ruimte* afdeling* rum pomieszcz* mistnost* помещ* цех* зон* участ* комнат*
        разметк* коридор* проезд* 房间 区域 车间 部门 通道 走廊 部屋 通路 室 구역""",
    Kind.MARGIN: """safe safety clearance* clnc clr envelope* keepout sicherheit* wartung* securite
        seguridad 安全""",
    Kind.OVERHEAD: """crane* cran hoist* roof* ceiling* clng beam beams joist* jois truss* purlin*
        canopy duct* hvac pipe pipes piping light lights lighting lite sprinkler* sprn cable* wiring
        elec electric electrical kran* *kran dach* decke* unterzug* luft luftung* beleucht* elektro*
        roulant* toiture* plafond* poutre* gaine* eclairage grua* techo* cubierta* viga* carroponte
        tetto кран* кровл* потол* балк* вентил* 吊车 行车 屋顶 吊顶 天花 梁 风管 照明 电气
        连接线""",
    Kind.PATTERN: """patt pattern* hatch* hach hachur* *schraff* tile tiles tiling flooring fliese*
        *belag carrelage* trame sombreado* pavim* retin* штрих* 填充 铺装""",
    Kind.ANNOTATION: """grid* axis axes centerline* centreline* title* ttlb frame border sheet
        legend* legn defpoints viewport* vport* nplt symb* north arrow* revision* revs cloud* elev
        elevation* section sections sect detl path paths route* flow* agv lane lanes track tracks
        rail rails course* circulation road* tree* fndn pads *achse* raster* *rahmen schriftfeld
        plankopf ansicht* schnitt* fahrkurs* fahrweg* gleis* schiene* materialfluss axe cartouche
        cadre coupe coupes fleche* eje ejes cajetin assi cartiglio stramien* osie оси ось рамк*
        штамп* рельс* 轴 图框 図枠 通り芯""",
}

LETTERING = """anno* iden text texts texte* texto* txt label* tag tags note notes name names dim
    dims dimension* *massung* *beschrift* *stempel cote cotes cotation* noms cota cotas quote testi
    maatvoering tekst* wymiar* размер* текст* 标注 文字 寸法"""
"""Wherever one of these stands in a name, the layer is about a thing and does not draw it."""

ALOFT = "ovhd overhead abov above"
"""And wherever one of these stands, the thing is off the floor, unless it is a door."""

OUTDOORS = """yard courtyard *yard patio garden terrace outdoor* exterior hof *hof garten terrasse
    cour jardin cortile giardino binnenplaats двор 庭院 天井 室外 中庭"""
"""What a courtyard is labelled."""

SFB_ELEMENTS = {
    "21": Kind.WALL,
    "22": Kind.WALL,
    "24": Kind.OBSTACLE,
    "27": Kind.OVERHEAD,
    "28": Kind.COLUMN,
    "31": Kind.WINDOW,
    "32": Kind.DOOR,
    "34": Kind.OBSTACLE,
    "35": Kind.OVERHEAD,
    "43": Kind.PATTERN,
    "66": Kind.OBSTACLE,
} | {str(code): Kind.OBSTACLE for code in range(70, 89)}
"""ISO 13567 leaves the element's code to national tables. These are from SfB, the commonest."""
