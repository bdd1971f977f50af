"""The traffic that a better road brings into being, and all the traffic with the project."""

from __future__ import annotations

from typing import TYPE_CHECKING

from teemp.core import (
    Chart,
    Default,
    Optional,
    Range,
    Value,
    blank,
    calculated,
    given,
    given_or,
    is_member,
    largest,
    minimum,
    output,
    position,
    ratio,
    retired,
    total,
    where,
)
from teemp.models.roads.traffic import ROAD, ROADS, BaselineTraffic, with_project
from teemp.models.shared.dimensions import MOST_YEARS, VEHICLE, YEAR

if TYPE_CHECKING:
    from teemp.models.roads.speeds import RoadSpeed

_BY_TIME, _GIVEN = "Traffic induced by time saved", "Or your own induced traffic"
_YEARS_RANGE = Range(1, MOST_YEARS, whole=True)


def _time_elasticity(term: str) -> Default:
    return Default(
        f"Elasticity of traffic to travel time, {term} term",
        "ratio",
        ROADS[f"{term}_time_elasticity"],
        valid=Range(0, 2),
        section=_BY_TIME,
        help="Without its minus sign.",
    )


class Traffic(BaselineTraffic):
    """Traffic without the project, what the time saved induces, and which road it takes."""

    charts = (
        Chart(
            "Vehicle-km by year",
            ("yearly_baseline_km", "yearly_project_km"),
            "year",
            from_zero=True,
        ),
    )
    speeds: RoadSpeed

    short_time_elasticity = _time_elasticity("short")
    long_time_elasticity = _time_elasticity("long")
    long_term_years = Default(
        "Year in which the long term is reached",
        "years",
        ROADS["long_term_years"],
        valid=_YEARS_RANGE,
        section=_BY_TIME,
    )
    journey_share = Default(
        "Share of a journey's time that is spent on this road",
        "fraction",
        ROADS["journey_share"],
        valid=Range(0, 1, above=True),
        by="road_type",
        section=_BY_TIME,
    )
    induced_elasticity = Optional(
        "Elasticity of traffic to lane-km",
        "ratio",
        valid=Range(0, 2),
        section=_GIVEN,
        help="It replaces the time saved. For one road, 0.2 to 0.4; for whole networks, up to 1.",
    )
    known_induced_share = Optional(
        "Induced traffic from a demand study",
        "fraction",
        valid=Range(0, 5),
        section=_GIVEN,
        help="On top of the baseline's traffic. It replaces every elasticity.",
    )
    induced_years = Optional(
        "Years for induced traffic to build up",
        "years",
        valid=_YEARS_RANGE,
        section=_GIVEN,
        empty_follows={"*": "induced_years_used"},
        help="If empty, your own comes at once, and that from time saved by the long term.",
    )

    def goes_by_time(self) -> Value:
        return blank(self.known_induced_share) & blank(self.induced_elasticity)

    def is_given(self) -> Value:
        return given(self.known_induced_share) | given(self.induced_elasticity)

    @calculated("Years for induced traffic to build up, in use", "years", digits=0)
    def induced_years_used(self) -> Value:
        return given_or(self.induced_years, where(self.goes_by_time(), self.long_term_years, 1))

    @retired("Elasticity of traffic to lane-km, in use", "ratio")
    def induced_elasticity_used(self) -> Value:
        """With the defaults of 0.1: the middles of R. Noland's ranges for whole networks."""
        kind = self.road.road_type
        default = where(kind.is_("rural"), 0.2, where(kind.is_("urban"), 0.6, 0.85))
        return given_or(self.induced_elasticity, default)

    def _users(self) -> Value:
        return self.baseline_traffic * self.road_share.at(ROAD, "project")

    def _users_hours(self, road: str) -> Value:
        kmh = minimum(self.speeds.speed_before_induced_kmh.at(ROAD, road), self.speeds.top_kmh)
        return self._users() / kmh * self.road.road_km.at(ROAD, road)

    @calculated(
        "Time of the project road's users, without it", "hours/day", when=goes_by_time, digits=0
    )
    def user_hours_without(self) -> Value:
        return self._users_hours("baseline")

    @calculated(
        "Their time with it, before induced traffic", "hours/day", when=goes_by_time, digits=0
    )
    def user_hours_with(self) -> Value:
        return self._users_hours("project")

    def saves_time(self) -> Value:
        return total(self.user_hours_with, VEHICLE) < total(self.user_hours_without, VEHICLE)

    @calculated(
        "Their time on the road, against their former journey", "ratio", when=goes_by_time, digits=4
    )
    def time_on_road(self) -> Value:
        time_ratio = total(self.user_hours_with, VEHICLE) / total(self.user_hours_without, VEHICLE)
        return self.journey_share * where(self.saves_time(), time_ratio, 1)

    @calculated("The part of that which is delay by traffic", "ratio", when=goes_by_time, digits=4)
    def time_in_queues(self) -> Value:
        delay = self.speeds.delay(self.speeds.load_before_induced).at(ROAD, "project")
        return where(self.speeds.by_capacity(), self.time_on_road * delay / (1 + delay), 0)

    @calculated("The rest of their journey", "ratio", when=goes_by_time, digits=4)
    def time_unhindered(self) -> Value:
        return 1 - self.journey_share + self.time_on_road - self.time_in_queues

    @calculated("Elasticity to travel time", "ratio", when=goes_by_time, digits=3)
    def time_elasticity(self) -> Value:
        years = self.induced_years_used
        built_up = where(position(YEAR) < years, (position(YEAR) - 1) / (years - 1), 1)
        short, long = self.short_time_elasticity, self.long_time_elasticity
        return short + (long - short) * built_up

    @calculated(
        "Users, if more traffic brought no more delay", "ratio", when=goes_by_time, digits=4
    )
    def users_unchecked(self) -> Value:
        return (self.time_unhindered + self.time_in_queues) ** -self.time_elasticity

    def _nearer(self, users: Value) -> Value:
        """A step of Newton's method towards users = journey time ^ -elasticity, in logarithms.

        New traffic takes back some of the time that drew it. A workbook cannot iterate, and
        three steps settle it to a thousandth of the traffic or better.
        """
        elasticity, power = self.time_elasticity, self.speeds.delay_power
        queues = self.time_in_queues * users**power
        journey = self.time_unhindered + queues
        step = (journey**-elasticity / users) ** (1 / (1 + elasticity * power * queues / journey))
        return where(self.time_in_queues > 0, users * step, users)

    @calculated("Users with their own delay, first step", "ratio", when=goes_by_time, digits=4)
    def users_first_step(self) -> Value:
        return self._nearer(self.users_unchecked)

    @calculated("Users with their own delay, second step", "ratio", when=goes_by_time, digits=4)
    def users_second_step(self) -> Value:
        return self._nearer(self.users_first_step)

    @calculated(
        "Users of the project road, against those who move to it",
        "ratio",
        when=goes_by_time,
        digits=4,
    )
    def users_settled(self) -> Value:
        return where(self.saves_time(), self._nearer(self.users_second_step), 1)

    @calculated("Traffic induced by time saved", "fraction", when=goes_by_time)
    def share_by_time(self) -> Value:
        induced = total(self._users(), VEHICLE) * (self.users_settled - 1)
        return where(self.users_settled > 1, induced / total(self.baseline_traffic, VEHICLE), 0)

    @calculated("Your own induced traffic", "fraction", when=is_given)
    def own_induced_share(self) -> Value:
        lane_km_ratio = 1 + self.road.added_lane_km / self.road.existing_lane_km
        return given_or(self.known_induced_share, lane_km_ratio**self.induced_elasticity - 1)

    @output("Induced traffic, against the baseline's", "fraction")
    def induced_share(self) -> Value:
        """In the year in which it is greatest."""
        return where(self.goes_by_time(), largest(self.share_by_time, YEAR), self.own_induced_share)

    @calculated("Multiplier for induced traffic", "ratio", digits=4)
    def induced_multiplier(self) -> Value:
        by_time = where(is_member(ROAD, "project"), self.users_settled, 1)
        built_up = minimum(position(YEAR) / self.induced_years_used, 1)
        own = 1 + self.own_induced_share * built_up
        return where(is_member(ROAD, "baseline"), 1, where(self.goes_by_time(), by_time, own))

    @calculated("Daily traffic on each road", "vehicles/day", digits=0)
    def road_traffic(self) -> Value:
        return total(self.baseline_traffic * self.road_share, VEHICLE) * self.induced_multiplier

    @output("Vehicle-km in the baseline", "km/year", digits=0)
    def yearly_baseline_km(self) -> Value:
        return (self.road_traffic * self.road.road_km).at(ROAD, "baseline") * self.days_per_year

    @output("Vehicle-km with the project", "km/year", digits=0)
    def yearly_project_km(self) -> Value:
        return with_project(self.road_traffic * self.road.road_km) * self.days_per_year

    @ratio(
        "Vehicle-km with the project against those without",
        "ratio",
        on=("known_induced_share", "induced_elasticity", "project_length_km", "length_km"),
        digits=2,
    )
    def traffic_ratio(self) -> Value:
        return total(self.yearly_project_km, YEAR) / total(self.yearly_baseline_km, YEAR)
