"""The words that people head flow tables with, in lower case and without accents."""

from __future__ import annotations

import re
import unicodedata

from spdp_cad.flow.table.sheet import Cell, cell_text

_ACCENTS = re.compile(r"[\u0300-\u036f]")


def _plain(text: str) -> str:
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare)


def _words(text: str) -> frozenset[str]:
    return frozenset(_plain(text).split())


FROM = _words(
    "from origin origins source sources src orig von quelle origine desde origen origem van från "
    "fra skąd odkud откуда mistä nereden 从 起点 出発 出発地 搬送元 출발 출발지"
)
TO = _words(
    "to destination destinations dest dst target sink nach ziel senke vers hacia hasta destino "
    "destinazione naar till til dokąd kam куда mihin nereye 到 终点 目的地 到着 搬送先 도착 도착지"
)
# These also head dates, times and firms, so they count only above names.
GIVER = _words(
    "pick pickup picking collection collect sender sending supplier supplying shipper producer "
    "provider consignor start starting begin departure loading upstream predecessor absender "
    "lieferant abholung abholort aufnahme startort abgang départ expéditeur fournisseur "
    "enlèvement chargement remitente proveedor recogida salida partenza mittente prelievo "
    "fornitore herkomst bron afzender nadawca źródło отправитель источник lähtö"
)
TAKER = _words(
    "drop dropoff delivery deliver receiver receiving recipient consumer consuming customer "
    "consignee end finish arrival unloading downstream successor empfänger verbraucher kunde "
    "abgabe anlieferung lieferort zielort ende arrivée destinataire client livraison dépose "
    "déchargement destinatario cliente entrega llegada arrivo consegna bestemming ontvanger "
    "odbiorca cel получатель назначение kohde"
)
# These are common in any phrase, so they count only as a pair.
FROM_PARTICLE = _words("de da od z из от")
TO_PARTICLE = _words("a para do в до")

TRIPS = _words(
    "trips moves movements journeys runs transports loads fahrten transporte bewegungen trajets "
    "voyages viajes viagens viaggi ritten resor kursy jízdy рейсы рейсов поездки поездок matkat "
    "搬送回数 回数 次数"
)
TRIP = _words("trip move journey run load fahrt trajet voyage viaje viaggio rit")
AMOUNT = _words(
    "flow flows rate amount quantity qty volume frequency freq count throughput pallets pallet "
    "totes bins containers carts trolleys menge anzahl häufigkeit paletten behälter flux palettes "
    "quantité nombre flujo cantidad palets aantal"
)
RETURN = _words("return returns back reverse rückfahrten zurück retour vuelta ritorno")
EMPTY = _words("empty unloaded leer leerfahrten vide vacío")
KEY = _words("id ids index idx code key ref pos position seq line row item lfd priority prio rank")
NUMBER = _words("no nr num number nummer numéro #")
UNIT = _words(
    "per unit units uom period basis interval frequency pro je einheit zeitraum unité période "
    "par unidad por unità periodo time of measure"
)

PER = _words("/ per a an each every pro je im am par por al alla all na za за в 每 毎")
HOUR = _words(
    "hour hours h hr hrs std stunde stunden heure heures hora horas ora ore uur timme godz "
    "godzinę hod hodinu час ч 時間 時 小时 시간"
)
HOURLY = _words("hourly ph tph stündlich horaire 毎時 每小时 시간당")
MINUTE = _words("min mins minute minutes minuten minuto minutos minuti")
PERIOD = MINUTE | _words(
    "shift shifts day days workday week weeks wk month months mo mth quarter year years yr annum "
    "schicht schichten tag tage arbeitstag woche monat quartal jahr jour jours semaine mois année "
    "équipe día días semana mes año turno giorno settimana mese anno dag dienst maand jaar dygn "
    "vecka månad dzień dobę zmianę tydzień miesiąc rok den směnu týden měsíc "
    "день сутки смену неделю месяц год 日 天 週 周 月 年 班 일"
)
SHORT_PERIOD = _words("s sec second d j w y a an at")
PERIODIC = _words(
    "daily weekly monthly quarterly yearly annual annually täglich tägliche wöchentlich "
    "wöchentliche monatlich monatliche jährlich jährliche tagesmenge wochenmenge monatsmenge "
    "jahresmenge tagesbedarf jahresbedarf quotidien quotidiens journalier journaliers "
    "hebdomadaire hebdomadaires mensuel mensuels annuel annuels diario diarios semanal semanales "
    "mensual mensuales anual anuales giornalieri settimanali mensili annui dagelijks dziennie "
    "rocznie denně ročně 每天 每日 毎日 年間 月間"
)
GOODS = _words(
    "kg kgs kilograms t tons tonnes tonnage tonnen toneladas lb lbs weight mass gewicht poids "
    "peso litres liters gallons pieces pcs parts units stück stk teile piezas pezzi кг т шт"
)
EFFORT = _words(
    "distance distances dist entfernung entfernungen distanz distanzen entfernungsmatrix "
    "distanzmatrix distancia distancias distanza afstand расстояние 距離 距离 "
    "cost costs kosten coût coûts coste costo"
)
MEASURE = _words(
    "m km mm ft feet metres meters length länge strecke speed % percent share anteil price "
    "€ $ £ eur usd thousands tsd"
)
TIME = _words(
    "time duration seconds takt interval headway zeit fahrzeit dauer temps durée tiempo tempo"
)
CASE = _words("year scenario variant version case jahr szenario variante année año")
VARIANT = _words(
    "today current future plan planned forecast scenario variant alternative option before after "
    "old new heute ist soll szenario variante prognose actuel futur"
)
ON = _words(
    "active enabled include included use used valid aktiv gültig actif activo attivo actief"
)
OFF = _words(
    "inactive disabled exclude excluded ignore ignored obsolete cancelled canceled deleted "
    "discontinued off inaktiv entfällt inactif inactivo"
)
STATUS = _words("status state statut estado stato")
YES = _words("yes y true x 1 ja j wahr oui sí")
NO = _words("no n not false 0 nein falsch non nee")
DIRECTION = _words(
    "in out inbound outbound incoming outgoing inflow outflow sent received arrivals departures "
    "pickups deliveries eingang ausgang eingehend ausgehend zugang abgang entrées sorties "
    "entradas salidas entrate uscite"
)
WORKING = _words(
    "working work operating opening arbeitszeit betriebszeit schichtlänge schichtdauer"
)
TOTAL = _words(
    "total totals subtotal sum summe gesamt gesamtsumme zwischensumme gesamtergebnis ergebnis "
    "somme totale totaal totalt suma summa soma razem celkem toplam "
    "итого всего 合計 合计 总计 합계 σ ∑"
)


def words(cell: Cell) -> list[str]:
    """The words, numbers and telling signs of a heading, also of FromDept, from_dept and 24h."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell_text(cell))
    return re.findall(r"[^\W\d_]+|\d+(?:[.,]\d+)?|[∑/#%€$£]", _plain(parted))


def is_year(cell: Cell) -> bool:
    return re.fullmatch(r"(19|20)\d\d", cell_text(cell)) is not None
