"""A scenario as one multi-depot pickup and delivery problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Window = tuple[float, float]

# Keys that would change which plans are valid or what they cost, and that no adapter models.
UNMODELLED = {"cost_per_hour", "max_duration", "end", "reserved", "requires"}


class UnsupportedError(Exception):
    """The scenario uses something that the adapter cannot express."""


@dataclass(frozen=True)
class Stop:
    node: int
    window: Window
    service: float


@dataclass(frozen=True)
class Request:
    owner: str
    id: str
    pickup: Stop
    delivery: Stop
    load: float
    revenue: float
    fallback_cost: float | None


@dataclass(frozen=True)
class VehicleKind:
    carrier: str
    name: str
    count: int
    depot: int
    capacity: float
    shift: Window
    fixed_cost: float
    cost_per_distance: float
    max_distance: float | None


@dataclass(frozen=True)
class Problem:
    """Every vehicle kind's depot and every stop is a node of its own, depots first.

    Open windows and shifts close at `horizon`, which no route needs to reach.
    """

    carriers: list[str]
    kinds: list[VehicleKind]
    requests: list[Request]
    distances: NDArray[np.float64]
    durations: NDArray[np.float64]
    horizon: float

    def vehicles(self) -> list[VehicleKind]:
        """One entry for each vehicle."""
        return [kind for kind in self.kinds for _ in range(kind.count)]

    def stops(self) -> list[Stop]:
        """In the order of their nodes."""
        return [stop for request in self.requests for stop in (request.pickup, request.delivery)]

    def request_at(self, node: int) -> Request:
        return self.requests[(node - len(self.kinds)) // 2]


def read_problem(scenario: Json) -> Problem:
    carriers = scenario["carriers"]
    vehicles = [(c["name"], vehicle) for c in carriers for vehicle in c["vehicles"]]
    orders = [(c["name"], order) for c in carriers for order in c["requests"]]
    for _, entry in vehicles + orders:
        _refuse_unmodelled(entry)

    stops = [order[action] for _, order in orders for action in ("pickup", "delivery")]
    places = [vehicle["depot"] for _, vehicle in vehicles] + stops
    distances, durations = _travel(scenario["travel"], places)
    windows = [v.get("shift", []) for _, v in vehicles] + [s.get("window", []) for s in stops]
    horizon = float(
        max((time for window in windows for time in window), default=0)
        + sum(stop.get("service", 0) for stop in stops)
        + durations.max(axis=1).sum()
    )
    return Problem(
        carriers=[carrier["name"] for carrier in carriers],
        kinds=[_kind(name, v, node, horizon) for node, (name, v) in enumerate(vehicles)],
        requests=[
            _request(name, order, len(vehicles) + 2 * index, horizon)
            for index, (name, order) in enumerate(orders)
        ],
        distances=distances,
        durations=durations,
        horizon=horizon,
    )


def _refuse_unmodelled(entry: Json) -> None:
    if used := sorted(key for key in UNMODELLED if entry.get(key)):
        raise UnsupportedError(f"the adapters do not model {', '.join(used)}")
    if isinstance(entry.get("capacity", entry.get("load")), dict):
        raise UnsupportedError("the adapters do not model load units")


def _travel(travel: Json, places: list[Json]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Distances and durations between the places."""
    if travel["kind"] == "euclidean":
        x, y = (np.array([place[axis] for place in places], dtype=np.float64) for axis in "xy")
        lengths = np.hypot(x[:, None] - x, y[:, None] - y)
        return lengths, lengths
    if travel["kind"] != "matrix":
        raise UnsupportedError(f"the adapters do not model {travel['kind']} travel")
    rows = [place["place"] for place in places]
    distances, durations = (
        np.array(table, dtype=np.float64)[np.ix_(rows, rows)]
        for table in (travel.get("distances", travel["durations"]), travel["durations"])
    )
    if np.isnan(distances).any() or np.isnan(durations).any():
        raise UnsupportedError("the adapters do not model unreachable places")
    return distances, durations


def _kind(carrier: str, vehicle: Json, depot: int, horizon: float) -> VehicleKind:
    leaves, returns = vehicle.get("shift", (0, horizon))
    return VehicleKind(
        carrier=carrier,
        name=vehicle["name"],
        count=vehicle.get("count", 1),
        depot=depot,
        capacity=vehicle["capacity"],
        shift=(leaves, returns),
        fixed_cost=vehicle.get("fixed_cost", 0),
        cost_per_distance=vehicle.get("cost_per_distance", 1),
        max_distance=vehicle.get("max_distance"),
    )


def _request(owner: str, order: Json, pickup_node: int, horizon: float) -> Request:
    return Request(
        owner=owner,
        id=order["id"],
        pickup=_stop(order["pickup"], pickup_node, horizon),
        delivery=_stop(order["delivery"], pickup_node + 1, horizon),
        load=order["load"],
        revenue=order["revenue"],
        fallback_cost=order.get("fallback_cost"),
    )


def _stop(stop: Json, node: int, horizon: float) -> Stop:
    opens, closes = stop.get("window", (0, horizon))
    return Stop(node, (opens, closes), stop.get("service", 0))
