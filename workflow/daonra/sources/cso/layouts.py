"""What each PxStat table holds: its dimensions, its unit, and what its values can be."""

from dataclasses import dataclass, replace

from daonra.core.categories import BASE_YEAR
from daonra.core.geography import AUTHORITIES, REGIONS
from daonra.sources.cso import labels
from daonra.sources.cso.labels import SKIP, Reader, matching

MOST_PEOPLE = 20_000_000


@dataclass(frozen=True)
class Dimension:
    """`header` is a pattern for its column's key. `columns` are what it becomes; a filter has none."""

    name: str
    header: str
    read: Reader
    columns: tuple[str, ...]
    required: tuple[str, ...] = ()
    default: object = None


@dataclass(frozen=True)
class Layout:
    """`whole_in` is the year that the model starts from, which may have no gaps. Other years may."""

    dimensions: tuple[Dimension, ...]
    whole_in: int | None = BASE_YEAR
    thousands: bool = False
    counts: bool = True
    highest: float = MOST_PEOPLE
    value: str = "value"
    # The bands must cover these ages, without overlap. None keeps every band as it is.
    ages: tuple[int, int] | None = None


def _only(pattern: str, others: str | None = None) -> Dimension:
    """The statistic that is wanted. With no others expected, another one means that this is another table."""
    read = matching(wanted=pattern, **({SKIP: others} if others else {}))
    return Dimension("statistic of this table", "^statistic", read, (), default="wanted")


def _choice(column: str, header: str, **patterns: str) -> Dimension:
    wanted = tuple(name for name in patterns if name != SKIP)
    return Dimension(column, header, matching(**patterns), (column,), wanted)


YEAR = Dimension("year", "^(census)?year|^tlista1$", labels.year, ("year",))
QUARTER = Dimension("quarter", "^quarter", labels.quarter, ("year", "quarter"))
SEX = Dimension("sex", "^(sex|gender)", labels.sex, ("sex",), ("F", "M"))
AGE = Dimension("age", "^(singleyearof)?age", labels.ages, ("age",))
BAND = replace(AGE, name="age group", columns=("age_from", "age_to"))
REGION = Dimension("region", "region", labels.region, ("region",), REGIONS)
AUTHORITY = Dimension(
    "local authority", "authorit|count(y|ies)", labels.authority, ("authority",), AUTHORITIES
)
FLOW = _choice("flow", "flow", net="^net", emigrants="^emigra", immigrants="^immigra")
CITIZENSHIP = _choice(
    "citizenship",
    "citizenship|nationality",
    EU14="^eu ?1[45] excl|^rest of eu ?15",
    EU13="^eu ?1[56] to eu ?2[78]",
    UK="^(united kingdom|uk)( 1)?$",
    IE="^(ireland|irish|ie)$",
    RW="^all countries excl|^rest of (the )?world",
    skip="^(all countries|all nationalities|all citizenships|total)$",
)
COMPONENT = _choice(
    "component",
    "component",
    births="births$",
    deaths="deaths$",
    natural_increase="^natural increase$",
    immigrants="^immigrants$",
    emigrants="^emigrants$",
    net_migration="^net migration$",
    change="change$",
    population="^population$",
)
SCENARIO = _choice("scenario", "criteria|scenario|method", M1=r"\bm1$", M2=r"\bm2$", M3=r"\bm3$")
LABOUR = _choice(
    "statistic",
    "^statistic",
    participation_rate="participation rate",
    unemployment_rate="unemployment rate",
    employment_rate="employment rate",
    labour_force="(?<!not )in (the )?labour force",
    employed="(?<!not )in employment",
    unemployed="^unemployed",
    skip=" ",
)
HOUSE_TYPE = Dimension(
    "type of house",
    "typeofhouse",
    matching(wanted="^all|^total", skip="house|apartment"),
    (),
    default="wanted",
)
ELECTORAL_AREA = Dimension(
    "electoral area", "electoralarea|^lea$", labels.electoral_area, ("electoral_area",)
)
STATE_ONLY = Dimension(
    "county", "count(y|ies)", lambda label: "wanted" if labels.is_total(label) else SKIP, ()
)
_ALL_AGES = (0, labels.OLDEST)
# The life table's lx and Lx, and its other columns.
_LIFE_TABLE = _only("^qx$", "^([ildpt]x|e ?[0o]? ?x)$")

LAYOUTS = {
    "VSA32": Layout(
        (_LIFE_TABLE, YEAR, SEX, AGE), whole_in=2016, counts=False, highest=1, value="qx", ages=(0, 99)
    ),
    "VSA104": Layout(
        (_only("specific", "total"), YEAR, REGION, BAND), counts=False, highest=500, ages=(15, 49)
    ),
    "PEA03": Layout((_only("migration"), YEAR, SEX, BAND, FLOW), thousands=True, ages=_ALL_AGES),
    "PEA04": Layout((_only("population"), YEAR, REGION, SEX, BAND), thousands=True, ages=_ALL_AGES),
    "PEA11": Layout((_only("population"), YEAR, SEX, AGE), ages=(0, 99)),
    "PEA15": Layout((YEAR, COMPONENT), thousands=True),
    "PEA23": Layout((_only("emigra"), YEAR, SEX, CITIZENSHIP), thousands=True),
    "PEA24": Layout((_only("immigra"), YEAR, SEX, CITIZENSHIP), thousands=True),
    "PEA25": Layout((_only("population"), YEAR, SEX, CITIZENSHIP), thousands=True),
    "FY006A": Layout((replace(YEAR, default=BASE_YEAR), AUTHORITY, SEX, AGE), ages=(0, 99)),
    "PEC19": Layout((YEAR, SCENARIO, replace(SEX, required=(), default="T"), AGE), ages=(0, 99)),
    "QLF18": Layout((QUARTER, SEX, BAND, LABOUR), whole_in=None, thousands=True),
    "NDQ06": Layout((QUARTER, HOUSE_TYPE, AUTHORITY), whole_in=None),
    "NDQ09": Layout((QUARTER, HOUSE_TYPE, ELECTORAL_AREA), whole_in=None),
    "PEA08": Layout((YEAR, STATE_ONLY, SEX, BAND), whole_in=None, thousands=True, ages=_ALL_AGES),
}
