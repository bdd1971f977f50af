"""A railway's saving, split by where its traffic comes from."""

from teemp.core import Value, calculated, output, total
from teemp.models.railway.shift import ExistingRail, FreightShift, PassengerShift
from teemp.models.railway.traffic import SERVICE, Traction
from teemp.models.shared.dimensions import ROAD_MODE, YEAR
from teemp.models.shared.saving_sources import SavingSources, saving_from_construction


class RailwaySavingSources(SavingSources):
    """Where the direct saving comes from. The parts add up to it, and any may be negative."""

    traction: Traction
    shift: PassengerShift
    freight: FreightShift
    existing: ExistingRail

    @calculated("Trains for traffic that is new to rail", "t CO2/year", digits=0)
    def for_new_traffic_t(self) -> Value:
        return self.traction.service_t * (1 - self.existing.existing_share)

    @calculated("Saved on traffic that goes by rail already", "t CO2/year", digits=0)
    def on_existing_traffic_t(self) -> Value:
        with_project_t = self.traction.service_t - self.for_new_traffic_t
        return total(self.existing.existing_rail_t - with_project_t, SERVICE)

    def _trains_t(self, service: str) -> Value:
        return total(self.for_new_traffic_t.at(SERVICE, service), YEAR)

    @output("Passengers from the road", "t CO2", digits=0)
    def saving_from_passengers_t(self) -> Value:
        """Net of the trains for them and for new trips."""
        return total(self.shift.baseline_by_mode_t, ROAD_MODE) - self._trains_t("passenger")

    @output("Freight from the road", "t CO2", digits=0)
    def saving_from_freight_t(self) -> Value:
        """Net of the trains for it and for new freight, and of trucks to and from the railway."""
        trucks_t = total(self.freight.trucks_avoided_t, YEAR) - total(self.freight.access_t, YEAR)
        return trucks_t - self._trains_t("freight")

    @output("Fuel and technology of the trains", "t CO2", digits=0)
    def saving_from_cleaner_vehicles_t(self) -> Value:
        return total(self.on_existing_traffic_t, YEAR)

    saving_from_construction_t = saving_from_construction()
