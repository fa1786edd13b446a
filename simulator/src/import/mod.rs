//! Public benchmark files as scenarios. The format is told from the content.

mod gansterer_hartl;
mod pdptw;

use std::fmt::Display;

use haulswap_carrier_agent::Scenario;
use haulswap_carrier_agent::scenario::InputError;
use serde_json::{Value, json};

/// Converts `text`, which `origin` names in errors, to a scenario as JSON. `fixed_cost` overrides the format's own cost
/// of a vehicle.
pub fn import(text: &str, origin: &str, fixed_cost: Option<f64>) -> Result<String, InputError> {
    let content = |(text, number)| Line {
        origin,
        number,
        words: str::split(text, '#').next().unwrap_or_default().split_whitespace().collect(),
    };
    let text = text.replace("\r\n", "\n");
    let lines: Vec<Line> =
        text.split(['\n', '\r']).zip(1..).map(content).filter(|line| !line.words.is_empty()).collect();
    let (travel, carriers) = match lines.first().map(|line| &line.words[..]) {
        Some(["V" | "L" | "T" | "C", ..]) => gansterer_hartl::read(&lines, fixed_cost)?,
        Some([key, ..]) if key.ends_with(':') => pdptw::sartori_buriol(&lines, fixed_cost)?,
        Some([first, _, _]) if first.parse::<f64>().is_ok() => pdptw::li_lim(&lines, fixed_cost)?,
        Some([first, _, _, _, _]) if first.parse::<f64>().is_ok() => pdptw::ropke_cordeau(&lines, fixed_cost)?,
        _ => {
            let remedy = "give an unchanged file of Gansterer & Hartl, Li & Lim, Sartori & Buriol or Ropke & Cordeau";
            return Err(InputError::new(
                lines.first().map_or(origin.into(), Line::place),
                "no known format begins like this",
                remedy,
            ));
        }
    };
    // A matrix stays on one line.
    let carriers = format!("{:#}", Value::from(carriers)).replace('\n', "\n  ");
    let json = format!("{{\n  \"version\": 1,\n  \"travel\": {travel},\n  \"carriers\": {carriers}\n}}");
    Scenario::from_json(&json, origin).map(|_| json)
}

struct Line<'a> {
    origin: &'a str,
    number: usize,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn place(&self) -> String {
        format!("{}, line {}", self.origin, self.number)
    }

    fn fault(&self, cause: impl Display, remedy: impl Display) -> InputError {
        InputError::new(self.place(), cause, remedy)
    }

    /// The words from `first` on, as numbers.
    fn all_numbers(&self, first: usize) -> Result<Vec<f64>, InputError> {
        let number = |word: &&str| {
            let number = word.parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| {
                self.fault(format!("{word:?} is not a number"), "write numbers with a decimal point, apart by spaces")
            })
        };
        self.words.iter().skip(first).map(number).collect()
    }

    /// The same, where `layout` names the `N` numbers that belong there.
    fn numbers<const N: usize>(&self, first: usize, layout: &str) -> Result<[f64; N], InputError> {
        let miscounted = |found: Vec<f64>| {
            self.fault(format!("expected {N} numbers, found {}", found.len()), format!("write the line as: {layout}"))
        };
        self.all_numbers(first)?.try_into().map_err(miscounted)
    }
}

/// A number without a needless fraction.
fn plain(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 { json!(number as i64) } else { json!(number) }
}
