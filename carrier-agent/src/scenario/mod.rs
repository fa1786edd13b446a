//! Scenario files: one format for a whole alliance and for a single carrier.

mod calendar;
mod carrier;
mod error;
mod fields;
mod reader;
mod roads;
mod sheet;
mod slips;
mod split;
mod text;
mod toml;
mod travel;
mod tree;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub use error::{InputError, InputFault};
use haulswap_common::freight::{Freight, Place};
use haulswap_common::program::printable;
use haulswap_common::terms::{Clock, Terms};
use haulswap_common::units::{Money, Time};
use haulswap_routing::{Duty, Problem, Request, Travel, Vehicle, Want};
use jiff::ZonedDateTime;
use jiff::civil::Date;
use jiff::tz::TimeZone;
pub(crate) use roads::Survey;
use serde::Serialize;
pub use split::split;
pub use text::read_text;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    pub travel: Travel,
    pub terms: Terms,
    /// The zone that the file names, or else that of its first date-time.
    pub timezone: Option<TimeZone>,
    pub carriers: Vec<Carrier>,
    /// What was ignored in the files, or looks like a slip. Each has been logged too.
    pub warnings: Vec<InputFault>,
    /// The day that times of day are on.
    day: Option<Date>,
    /// By matrix row.
    positions: Arc<HashMap<u32, [f64; 2]>>,
    roads: Option<roads::Roads>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Carrier {
    pub name: String,
    pub fleet: Vec<NamedVehicle>,
    pub orders: Vec<Order>,
    pub strategy: Strategy,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NamedVehicle {
    pub name: String,
    pub vehicle: Vehicle,
}

/// A request with its private side.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Order {
    pub id: String,
    pub freight: Freight,
    pub revenue: Money,
    pub fallback_cost: Option<Money>,
    pub reserved: bool,
    pub note: Option<String>,
}

/// How a carrier trades. What is `None` takes its default, which a real agent varies in private.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Strategy {
    pub margin: Option<f64>,
    pub margin_step: Option<f64>,
    pub share: Option<f64>,
    pub max_share: Option<f64>,
    pub max_bundles: Option<usize>,
    pub allow_market: bool,
    pub max_listed: Option<usize>,
    pub markup: f64,
}

impl Scenario {
    /// Reads and validates a scenario file and its order sheets. Under `osrm` it also looks up the roads.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let mut scenario =
            reader::scenario(&mut tree::read(path)?, &path.display().to_string(), directory(path), None)?;
        scenario.look_up_roads().map(|()| scenario)
    }

    /// The same for JSON text. `origin` names it in errors, and paths in it start from the working directory.
    pub fn from_json(json: &str, origin: &str) -> Result<Self, InputError> {
        let mut scenario = reader::scenario(&mut tree::from_json(json, origin)?, origin, Path::new(""), None)?;
        scenario.look_up_roads().map(|()| scenario)
    }

    /// Reads one carrier's own file, with the sheet `orders` in the place of its requests.
    ///
    /// Roads are left for [`plan`](crate::plan) or [`run`](crate::run) to look up, so that an agent can resume on
    /// those in its journal without the server.
    pub fn read_own(path: impl AsRef<Path>, orders: Option<&Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let scenario = reader::scenario(&mut tree::read(path)?, &path.display().to_string(), directory(path), orders)?;
        scenario.require_one_carrier(path.display()).map(|()| scenario)
    }

    /// Fails unless this is one carrier's own file. `origin` names it in the error.
    pub fn require_one_carrier(&self, origin: impl std::fmt::Display) -> Result<(), InputError> {
        let cause = format!("it has {} carriers, and an agent acts for one", self.carriers.len());
        let remedy = "`haulswap split` writes one file for each carrier";
        if self.carriers.len() == 1 { Ok(()) } else { Err(InputError::new(origin, cause, remedy)) }
    }

    /// The scenario as the carrier at `index` knows it.
    pub fn only(&self, index: usize) -> Self {
        Self {
            travel: self.travel.clone(),
            terms: self.terms.clone(),
            timezone: self.timezone.clone(),
            carriers: vec![self.carriers[index].clone()],
            warnings: Vec::new(),
            day: self.day,
            positions: self.positions.clone(),
            roads: self.roads.clone(),
        }
    }

    /// A time to the nearest second in the scenario's zone. `None` if times are minutes, or for a window's open end.
    pub fn date_time(&self, time: Time) -> Option<ZonedDateTime> {
        let dated = self.terms.clock == Some(Clock::DateTimes) && time.is_positive();
        calendar::zoned(time, self.timezone.clone().filter(|_| dated)?)
    }

    /// Latitude and longitude: of a place on the globe, or of a matrix row for which some stop states them.
    pub fn position(&self, place: Place) -> Option<[f64; 2]> {
        match place {
            Place::Globe { lat, lon } => Some([lat, lon]),
            Place::Row(row) => self.positions.get(&row).copied(),
            Place::Plane { .. } => None,
        }
    }

    /// All fleets and all orders as one routing problem, each in the order of the carriers. Fleets are numbered as
    /// the carriers are.
    ///
    /// # Panics
    ///
    /// After [`Self::read_own`] under `osrm`, unless [`Self::look_up_roads`] has been called.
    pub fn problem(&self) -> Problem {
        const VALID: &str = "reading a scenario checks its places and loads";
        let mut vehicles = Vec::new();
        for (fleet, carrier) in self.carriers.iter().enumerate() {
            for named in &carrier.fleet {
                let mut vehicle = named.vehicle.clone();
                vehicle.fleet = fleet;
                vehicles.push(vehicle);
            }
        }
        let mut problem = Problem::new(self.travel.clone(), self.terms.load_units.len(), vehicles).expect(VALID);
        for (fleet, carrier) in self.carriers.iter().enumerate() {
            for order in &carrier.orders {
                problem.add(Request::new(order.freight.clone(), order.reserved.then_some(fleet))).expect(VALID);
            }
        }
        problem
    }

    fn warn(&mut self, warnings: Vec<InputFault>) {
        warnings.iter().for_each(log);
        self.warnings.extend(warnings);
    }
}

/// Where the paths in a scenario file start from.
fn directory(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

fn log(InputFault { place, cause, remedy }: &InputFault) {
    tracing::warn!("{}", printable(&format!("{place}: {cause}; {remedy}")));
}

impl Carrier {
    /// Its orders as a solver plans them alone.
    pub fn wants(&self) -> Vec<Want> {
        self.orders.iter().enumerate().map(|(request, order)| Want { request, duty: order.duty() }).collect()
    }
}

impl Order {
    /// What its owner loses if nobody hauls it.
    pub fn loss_if_unserved(&self) -> Money {
        self.fallback_cost.unwrap_or(self.revenue)
    }

    /// Its owner's duty when planning alone.
    pub fn duty(&self) -> Duty {
        self.fallback_cost.map_or(Duty::Must { forfeit: self.revenue }, |fallback| Duty::Optional { fallback })
    }
}
