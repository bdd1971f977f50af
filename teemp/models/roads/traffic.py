"""The road works, and the traffic without and with them."""

from __future__ import annotations

from teemp import defaults
from teemp.core import (
    COUNT,
    FRACTION,
    GROWTH,
    Default,
    Dimension,
    Member,
    Optional,
    Range,
    Required,
    Value,
    Worksheet,
    any_of,
    blank,
    calculated,
    check,
    given_or,
    has_forecast,
    is_member,
    notice,
    or_zero,
    output,
    ratio,
    retired,
    total,
    warning,
    where,
)
from teemp.models.shared.basics import grown
from teemp.models.shared.dimensions import VEHICLE

ROADS = defaults.load("roads")
LENGTH_RANGE = Range(0, 5000, above=True)
LANES_RANGE = Range(0, 24, above=True)
# A straighter line seldom cuts more than a quarter off a road.
LEAST_LIKELY_LENGTH = 0.75
# A bridge or a tunnel may save a long way round.
LEAST_LIKELY_SHORT_CUT = 0.2
LEAST_LIKELY_DIVERTED = 0.02

ROAD_TYPE = Dimension(
    "road_type",
    "Type of road",
    (
        Member("expressway", "Expressway"),
        Member("urban", "Urban"),
        Member("rural", "Rural"),
    ),
)
WORKS = Dimension(
    "works",
    "Works",
    (
        Member("new_road", "New road"),
        Member("widening", "Widening"),
        Member("rehabilitation", "Rehabilitation"),
    ),
)
# Where traffic runs: on one road without the project, and on up to two with it.
ROAD = Dimension(
    "road",
    "Road",
    (
        Member("baseline", "Baseline road"),
        Member("project", "Project road"),
        Member("bypassed", "Bypassed road"),
    ),
)


def with_project(value: Value) -> Value:
    return value.at(ROAD, "project") + value.at(ROAD, "bypassed")


class RoadWorks(Worksheet):
    """The road as it is, and what the project builds."""

    title = "Road"

    def is_new_road(self) -> Value:
        return self.works.is_("new_road")

    def adds_lanes(self) -> Value:
        return ~self.works.is_("rehabilitation")

    road_type = Required(
        "Type of road",
        valid=ROAD_TYPE,
        help="Sets how much of a journey is on this road, and so the induced traffic. Take "
        "expressway for any main highway.",
    )
    works = Required(
        "Works",
        valid=WORKS,
        help="A new road leaves the existing one open beside it. Rehabilitation adds no lane.",
    )
    length_km = Required("Length of the existing road", "km", valid=LENGTH_RANGE)
    lanes = Required(
        "Lanes of the existing road", "lanes", valid=LANES_RANGE, help="Both directions together."
    )
    project_length_km = Optional(
        "Length of the new or improved road",
        "km",
        valid=LENGTH_RANGE,
        help="Between the same two ends. If empty, the existing road's.",
    )
    added_lanes = Required(
        "Lanes added",
        "lanes",
        valid=LANES_RANGE,
        needed=adds_lanes,
        help="Both directions together: all the lanes of a new road, or the extra ones.",
    )

    @check("must be empty for rehabilitation; choose widening to add lanes", on="added_lanes")
    def rehabilitation_adds_no_lane(self) -> Value:
        return self.adds_lanes() | blank(self.added_lanes)

    def is_open(self) -> Value:
        """For each road, whether this project has it."""
        return ~is_member(ROAD, "bypassed") | self.is_new_road()

    @calculated("Length built or improved", "km", digits=1)
    def built_km(self) -> Value:
        return given_or(self.project_length_km, self.length_km)

    @output("Lane-km of the existing road", "lane-km", digits=1)
    def existing_lane_km(self) -> Value:
        return self.lanes * self.length_km

    @output("Lane-km added", "lane-km", digits=1)
    def added_lane_km(self) -> Value:
        return or_zero(self.added_lanes) * self.built_km

    @calculated("Length", "km", digits=1)
    def road_km(self) -> Value:
        return where(is_member(ROAD, "project"), self.built_km, self.length_km)

    @calculated("Lanes", "lanes", digits=1)
    def road_lanes(self) -> Value:
        built = where(self.is_new_road(), 0, self.lanes) + or_zero(self.added_lanes)
        return where(is_member(ROAD, "project"), built, self.lanes)

    @warning(
        "The project road is far shorter than the existing one, and all of that distance is "
        "counted as saved. If only a part is rebuilt, give that part as the existing road.",
        on=("project_length_km", "length_km"),
    )
    def road_is_far_shorter(self) -> Value:
        least = where(self.is_new_road(), LEAST_LIKELY_SHORT_CUT, LEAST_LIKELY_LENGTH)
        return self.built_km < least * self.length_km

    @notice(
        "The new road is much shorter than the existing one, as a bridge or a tunnel may be. Both "
        "lengths must be between the same two ends."
    )
    def road_is_a_short_cut(self) -> Value:
        is_shorter = self.built_km < LEAST_LIKELY_LENGTH * self.length_km
        return (
            is_shorter
            & (self.built_km >= LEAST_LIKELY_SHORT_CUT * self.length_km)
            & self.is_new_road()
        )

    @ratio("Project road against the existing one", "ratio", on=("project_length_km", "length_km"))
    def length_ratio(self) -> Value:
        return self.built_km / self.length_km


class BaselineTraffic(Worksheet):
    """The first part of Traffic: that without the project, and which road it takes with it."""

    title = "Traffic"
    road: RoadWorks

    def may_divert(self) -> Value:
        return self.road.is_new_road() & (or_zero(self.daily_traffic) > 0)

    days_per_year = Default(
        "Days in a year", "days/year", ROADS["days_per_year"], valid=Range(1, 366)
    )
    daily_traffic = Optional(
        "Daily traffic without the project",
        "vehicles/day",
        valid=COUNT,
        over_time=True,
        over=VEHICLE,
        help="In the first year, both directions together. Give at least one kind. Taxis are cars.",
    )
    traffic_growth = Default(
        "Yearly growth in traffic",
        "fraction/year",
        ROADS["traffic_growth"],
        valid=GROWTH,
        over=VEHICLE,
        help="The growth that would come without the project.",
    )
    diverted_share = Required(
        "Share that takes the new road",
        "fraction",
        valid=FRACTION,
        over_time=True,
        over=VEHICLE,
        needed=may_divert,
        help="Only for a new road. The rest stays on the bypassed one.",
    )

    @check("is missing; expected traffic of at least one kind", on="daily_traffic", unfinished=True)
    def there_is_traffic(self) -> Value:
        return any_of(or_zero(self.daily_traffic) > 0, VEHICLE)

    @calculated("Share of traffic on each road", "fraction")
    def road_share(self) -> Value:
        diverted = where(self.may_divert(), self.diverted_share, 1)
        share = where(is_member(ROAD, "project"), diverted, 1 - diverted)
        return where(is_member(ROAD, "baseline"), 1, share)

    @retired("Traffic in the first year, before induced", "vehicles/day")
    def first_traffic(self) -> Value:
        return or_zero(self.daily_traffic) * self.road_share

    @calculated("Traffic without the project", "vehicles/day", digits=0)
    def baseline_traffic(self) -> Value:
        growth = grown(self.traffic_growth, has_forecast(self.daily_traffic))
        return or_zero(self.daily_traffic) * growth

    @ratio(
        "Traffic on a lane of the existing road, before growth",
        "vehicles/lane/day",
        on=("daily_traffic", "lanes"),
        digits=0,
    )
    def vehicles_per_lane(self) -> Value:
        return total(or_zero(self.daily_traffic), VEHICLE) / self.road.lanes

    @ratio(
        "Each kind of traffic on such a lane",
        "vehicles/lane/day",
        on=("daily_traffic", "lanes"),
        digits=0,
    )
    def kind_per_lane(self) -> Value:
        return self.daily_traffic / self.road.lanes

    @warning(
        "No traffic takes the new road, so the result rests on its construction and on the "
        "existing road's speed alone.",
        on="diverted_share",
    )
    def new_road_is_unused(self) -> Value:
        users = or_zero(self.daily_traffic) * self.road_share.at(ROAD, "project")
        return self.road.is_new_road() & ~any_of(users > 0, VEHICLE)

    @warning(
        "Under 2% takes the new road, of: {entries}. Is that a fraction typed as per cent? If "
        "they are barred from it, give 0.",
        on="diverted_share",
    )
    def few_divert(self) -> Value:
        share = or_zero(self.diverted_share)
        return self.may_divert() & (share > 0) & (share < LEAST_LIKELY_DIVERTED)

    def has_cars_on_a_main_road(self) -> Value:
        has_cars = or_zero(self.daily_traffic).at(VEHICLE, "car") > 0
        return has_cars & ~self.road.road_type.is_("rural")

    @ratio(
        "Cars' share of the traffic", "fraction", on="daily_traffic", when=has_cars_on_a_main_road
    )
    def car_traffic_share(self) -> Value:
        return self.daily_traffic.at(VEHICLE, "car") / total(or_zero(self.daily_traffic), VEHICLE)
