//! Faults in a user's files.

use std::fmt;

use haulswap_common::program::printable;

/// Beyond this many, faults are counted and not listed.
const LISTED: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputFault {
    /// The file, and where in it.
    pub place: String,
    pub cause: String,
    pub remedy: String,
}

/// Everything found wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    pub faults: Vec<InputFault>,
}

impl InputError {
    pub fn new(place: impl fmt::Display, cause: impl fmt::Display, remedy: impl fmt::Display) -> Self {
        Self {
            faults: vec![InputFault { place: place.to_string(), cause: cause.to_string(), remedy: remedy.to_string() }],
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, InputFault { place, cause, remedy }) in self.faults.iter().take(LISTED).enumerate() {
            let lead = if index == 0 { "" } else { "\nerror: " };
            write!(formatter, "{lead}{}: {}\n  help: {}", printable(place), printable(cause), printable(remedy))?;
        }
        match self.faults.len().saturating_sub(LISTED) {
            0 => Ok(()),
            more => write!(formatter, "\n... and {more} more"),
        }
    }
}

impl std::error::Error for InputError {}
