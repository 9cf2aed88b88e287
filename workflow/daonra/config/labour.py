"""A scenario's `labour` section: who is in the ILO labour force."""

from typing import Annotated

from pydantic import Field

from daonra.config.keyed import by_age_band
from daonra.config.section import Section
from daonra.config.trajectory import Trajectory, within

YOUNG_BANDS, OLDER_BANDS = (15, 20), tuple(range(25, 70, 5))
LABOUR_BANDS = (*YOUNG_BANDS, *OLDER_BANDS)

Share = Annotated[Trajectory, within(0, 1)]
Young = Annotated[dict[str, Share], by_age_band(YOUNG_BANDS)]
Older = Annotated[dict[str, Share], by_age_band(OLDER_BANDS)]


class Students(Section):
    F: Young = Field({}, description="`15-19` or `20-24` → share of women who are students.")
    M: Young = Field({}, description="The same for men.")


class Participation(Section):
    female_students: Young = Field({}, description="`15-19` or `20-24` → share in the labour force.")
    male_students: Young = Field({}, description="The same for men who are students.")
    female_non_students: Young = Field({}, description="The same for women who are not students.")
    male_non_students: Young = Field({}, description="The same for men who are not students.")
    married_women: Older = Field(
        {}, description="`25-29` to `60-64`, or `65+` → share of ever-married women in the labour force."
    )
    other_women: Older = Field({}, description="The same for women who never married.")
    men: Older = Field({}, description="The same for men.")


class Labour(Section):
    participation: Participation = Participation()
    students: Students = Students()
    married: Older = Field({}, description="`25-29` to `60-64`, or `65+` → share of women who ever married.")
    trend_years: int = Field(
        0,
        ge=0,
        le=50,
        description="Rates from age 25 that are not given carry on the last ten years' trend, "
        "which fades out over this many years. 0 holds them at the base year's.",
    )
