//! A table of road legs that grows as places become known. A leg that has been looked up never changes.

mod osrm;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use haulswap_common::freight::Place;
use haulswap_common::limits;
use haulswap_routing::{End, Matrix, Travel};
use serde::{Deserialize, Serialize};
use tracing::{info, warn};

use self::osrm::Failure;
pub(super) use self::osrm::Osrm;
use super::slips::{stops, warning};
use super::{Carrier, InputError, Scenario};

/// A point that OSRM moves further than this to reach a road is misplaced, or off its map.
const FAR_METRES: f32 = 500.0;
const NO_WAY: [f32; 2] = [f32::NAN; 2];

/// Places, and the legs that join them to each other and to all earlier places. An agent's journal stores these.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Survey {
    points: Vec<[f64; 2]>,
    /// Seconds and metres, in the order of [`slot`].
    legs: Vec<[f32; 2]>,
    /// Others' places that are off the map, or for which the table has no room. No road leads to them.
    beyond: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Roads {
    server: Arc<Osrm>,
    known: Arc<Survey>,
}

/// Where a leg is kept. All legs of a point with earlier ones lie together, so a new point only appends.
fn slot(from: usize, to: usize) -> usize {
    if from >= to { from * from + to } else { to * to + to + 1 + from }
}

fn key([lat, lon]: [f64; 2]) -> [u64; 2] {
    Travel::road_key(lat, lon)
}

impl Roads {
    pub fn new(server: Osrm) -> Self {
        Self { server: Arc::new(server), known: Arc::default() }
    }

    pub fn travel(&self) -> Travel {
        let Survey { points, legs, beyond, .. } = &*self.known;
        // The last row is for the places beyond.
        let size = points.len() + 1;
        let table = |part: usize, per_unit: f64| {
            let leg = |from: usize, to: usize| *legs.get(slot(from, to)).unwrap_or(&NO_WAY);
            (0..size * size).map(|at| f64::from(leg(at / size, at % size)[part]) / per_unit).collect()
        };
        let matrix = Matrix::new(size, table(0, 60.0), Some(table(1, 1_000.0)));
        let rows = points.iter().zip(0..).chain(beyond.iter().map(|point| (point, points.len() as u32)));
        Travel::Roads {
            rows: Arc::new(rows.map(|(&point, row)| (key(point), row)).collect()),
            matrix: Arc::new(matrix),
        }
    }

    /// Those of `places` that the table lacks, each once.
    fn unknown(&self, places: impl Iterator<Item = Place>) -> Vec<[f64; 2]> {
        let mut seen: HashSet<[u64; 2]> =
            self.known.points.iter().chain(&self.known.beyond).copied().map(key).collect();
        let points =
            places.filter_map(|place| if let Place::Globe { lat, lon } = place { Some([lat, lon]) } else { None });
        points.filter(|&point| seen.insert(key(point))).collect()
    }

    /// Also gives each point's metres to the nearest road.
    fn survey(&self, points: Vec<[f64; 2]>) -> Result<(Survey, Vec<f32>), InputError> {
        let (all, old) = ([&self.known.points[..], &points].concat(), self.known.points.len());
        let (legs, mut strays) = (vec![NO_WAY; all.len().pow(2) - old.pow(2)], vec![0.0; points.len()]);
        let mut survey = Survey { points, legs, beyond: Vec::new() };
        let mut most = self.server.max_table_size;
        let mut blocks = vec![(old..all.len(), 0..all.len()), (0..old, old..all.len())];
        while let Some((from, to)) = blocks.pop() {
            let size = if from == to && from.len() > 1 { from.len() } else { from.len() + to.len() };
            if from.is_empty() || to.is_empty() {
                continue;
            } else if size > most {
                blocks.extend(divide(from, to, most));
                continue;
            }
            let table = match self.server.table(&all[from.clone()], &all[to.clone()]) {
                Ok(table) => table,
                Err(Failure::TooBig) if size > 2 => {
                    most = (size / 2).max(2);
                    blocks.push((from, to));
                    continue;
                }
                Err(Failure::TooBig) => return Err(self.server.refuses_any_table()),
                Err(Failure::Other(error)) => return Err(error),
            };
            for (row, from) in from.enumerate() {
                for (column, to) in to.clone().enumerate() {
                    let leg = [table.durations[row][column], table.distances[row][column]];
                    // Between points on one stretch of road, OSRM's distance can be a little below zero.
                    let sane =
                        |value: Option<f64>| value.filter(|&value| value < 1e8).map(|value| value.max(0.0) as f32);
                    survey.legs[slot(from, to) - old * old] = leg.map(|value| sane(value).unwrap_or(f32::NAN));
                }
                if let Some((point, waypoint)) = from.checked_sub(old).zip(table.sources.get(row)) {
                    strays[point] = waypoint.distance as f32;
                }
            }
        }
        Ok((survey, strays))
    }
}

/// Cuts a block into blocks of at most `most` sources and destinations together.
fn divide(from: Range<usize>, to: Range<usize>, most: usize) -> Vec<(Range<usize>, Range<usize>)> {
    let height = from.len().min(most - to.len().min(most / 2));
    let pieces = |range: Range<usize>, length: usize| {
        range.clone().step_by(length).map(move |start| start..range.end.min(start + length))
    };
    pieces(from, height).flat_map(|from| pieces(to.clone(), most - height).map(move |to| (from.clone(), to))).collect()
}

/// Every place of a carrier, with its name for a message.
fn places(carrier: &Carrier) -> impl Iterator<Item = (String, Place)> {
    let terminals = carrier.fleet.iter().flat_map(|named| {
        let end = if let End::At(end) = named.vehicle.end { Some(end) } else { None };
        let end = end.filter(|&end| end != named.vehicle.depot).map(|end| (format!("the end of {}", named.name), end));
        [(format!("the depot of {}", named.name), named.vehicle.depot)].into_iter().chain(end)
    });
    terminals.chain(stops(carrier).map(|(id, end, stop)| (format!("the {end} of {id}"), stop.place)))
}

impl Scenario {
    /// Under `osrm`, asks the server for the legs between the scenario's own places, unless it has them. Blocks.
    pub fn look_up_roads(&mut self) -> Result<(), InputError> {
        let Some(roads) = &self.roads else { return Ok(()) };
        let points = roads.unknown(self.carriers.iter().flat_map(places).map(|(_, place)| place));
        if points.is_empty() {
            return Ok(());
        } else if roads.known.points.len() + points.len() > limits::ROAD_PLACES {
            let cause = format!("{} different places are more than the limit of {}", points.len(), limits::ROAD_PLACES);
            return Err(InputError::new("travel", cause, "plan fewer orders at a time, or use great_circle"));
        }
        info!(places = points.len(), "looking up roads");
        roads.server.sweep_cache();
        let (survey, strays) = roads.survey(points)?;
        let far = survey.points.iter().zip(&strays).filter(|(_, stray)| **stray > FAR_METRES);
        let far: HashMap<[u64; 2], f32> = far.map(|(&point, &stray)| (key(point), stray)).collect();
        let of_carrier = |carrier: &Carrier| {
            let stray = |(name, place)| Some(format!("{name} ({:.1} km)", far.get(&key(self.position(place)?))? / 1e3));
            let remedy = "check the coordinates, and that the server's map covers them; the nearest road is used";
            warning(carrier, &places(carrier).filter_map(stray).collect::<Vec<_>>(), "far from any road", remedy)
        };
        self.warn(self.carriers.iter().filter_map(of_carrier).collect());
        self.add_roads(survey);
        Ok(())
    }

    /// Under `osrm`, all that has been looked up.
    pub(crate) fn known_roads(&self) -> Option<&Survey> {
        self.roads.as_ref().map(|roads| &*roads.known)
    }

    /// Puts what was stored in the place of all that has been looked up.
    pub(crate) fn restore_roads(&mut self, survey: Survey) {
        if let Some(roads) = &mut self.roads {
            roads.known = Arc::default();
        }
        self.add_roads(survey);
    }

    /// Under `osrm`, looks up those of other members' places that the table lacks. Blocks.
    pub(crate) fn survey_roads(&self, places: impl Iterator<Item = Place>) -> Result<Option<Survey>, InputError> {
        let Some(roads) = &self.roads else { return Ok(None) };
        let (mut points, old) = (roads.unknown(places), roads.known.points.len());
        if points.is_empty() {
            return Ok(None);
        }
        let beyond = points.split_off(points.len().min(limits::ROAD_PLACES.saturating_sub(old)));
        if !beyond.is_empty() {
            warn!(places = beyond.len(), "the table of roads is full, so some listings cannot be bid on");
        }
        let (found, strays) = roads.survey(points)?;
        // A bid must not rest on the way to some other place, at the edge of this member's map.
        let (near, far): (Vec<usize>, Vec<usize>) = (0..strays.len()).partition(|&point| strays[point] <= FAR_METRES);
        let kept: Vec<usize> = (0..old).chain(near.iter().map(|point| old + point)).collect();
        let mut legs = vec![NO_WAY; kept.len().pow(2) - old.pow(2)];
        for (from, to) in
            (old..kept.len()).flat_map(|new| (0..=new).flat_map(move |other| [(new, other), (other, new)]))
        {
            legs[slot(from, to) - old * old] = found.legs[slot(kept[from], kept[to]) - old * old];
        }
        let select = |chosen: Vec<usize>| chosen.into_iter().map(|point| found.points[point]).collect::<Vec<_>>();
        Ok(Some(Survey { points: select(near), legs, beyond: [beyond, select(far)].concat() }))
    }

    pub(crate) fn add_roads(&mut self, survey: Survey) {
        let Some(roads) = &mut self.roads else { return };
        let known = Arc::make_mut(&mut roads.known);
        known.points.extend(survey.points);
        known.legs.extend(survey.legs);
        known.beyond.extend(survey.beyond);
        self.travel = roads.travel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_cover_every_pair_once_and_keep_within_the_limit() {
        for (sources, destinations, most) in [(7, 7, 2), (7, 7, 5), (1, 250, 100), (250, 3, 100), (130, 130, 100)] {
            let blocks = divide(0..sources, 0..destinations, most);
            assert!(blocks.iter().all(|(from, to)| from.len() + to.len() <= most));
            let pairs =
                blocks.into_iter().flat_map(|(from, to)| from.flat_map(move |a| to.clone().map(move |b| slot(a, b))));
            let pairs: Vec<usize> = pairs.collect();
            assert_eq!(
                (pairs.len(), HashSet::<&usize>::from_iter(&pairs).len()),
                (sources * destinations, pairs.len())
            );
        }
    }
}
