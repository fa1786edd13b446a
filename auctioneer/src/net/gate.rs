//! Who is calling, and whether they are calling too often. Both are settled before a message is decoded.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::Instant;

use haulswap_common::secret::digest;
use tonic::service::Interceptor;
use tonic::{Request, Status};

use super::clerk::Identity;
use super::metrics::Metrics;
use crate::store::register::Certificates;

/// A caller's allowance of calls: what it starts with, and what it earns by time and by the auction's progress.
const BURST: f64 = 200.0;
const PER_SECOND: f64 = 50.0;
const PER_STEP: f64 = 4.0;
/// With this many callers on record, those with a full allowance are forgotten.
const CALLERS_KEPT: usize = 4_096;

#[derive(PartialEq, Eq, Hash)]
enum Caller {
    Member(Arc<str>),
    Connection(Option<SocketAddr>),
}

#[derive(Clone, Copy)]
struct Allowance {
    calls: f64,
    at: Instant,
    step: u64,
}

impl Allowance {
    fn topped_up(self, at: Instant, step: u64) -> Self {
        let earned = PER_SECOND * (at - self.at).as_secs_f64() + PER_STEP * step.saturating_sub(self.step) as f64;
        Self { calls: (self.calls + earned).min(BURST), at, step }
    }
}

#[derive(Clone)]
pub(super) struct Gate {
    /// `None` without TLS.
    enrolled: Arc<RwLock<Option<Certificates>>>,
    allowances: Arc<Mutex<HashMap<Caller, Allowance>>>,
    metrics: Arc<Metrics>,
}

impl Gate {
    pub fn new(metrics: Arc<Metrics>) -> Self {
        Self { enrolled: Arc::default(), allowances: Arc::default(), metrics }
    }

    /// From now on, admits only these certificates.
    pub fn admit_only(&self, members: Certificates) {
        *self.enrolled.write().unwrap_or_else(PoisonError::into_inner) = Some(members);
    }

    fn identify(&self, request: &Request<()>) -> Result<Identity, Status> {
        let enrolled = self.enrolled.read().unwrap_or_else(PoisonError::into_inner);
        let Some(enrolled) = enrolled.as_ref() else { return Ok(None) };
        let fingerprint = request.peer_certs().and_then(|chain| chain.first().map(|certificate| digest([certificate])));
        match fingerprint.and_then(|fingerprint| enrolled.get(&fingerprint)) {
            Some(Some(name)) => Ok(Some(name.as_str().into())),
            Some(None) => Err(Status::permission_denied("these credentials have been revoked or replaced")),
            // The alliance's authority signed it, so it was issued since the register was last read.
            None => Err(Status::unavailable("these credentials are not on the register yet")),
        }
    }

    fn charge(&self, caller: Caller) -> Result<(), Status> {
        let mut allowances = self.allowances.lock().unwrap_or_else(PoisonError::into_inner);
        let (at, step) = (Instant::now(), self.metrics.steps.get());
        if allowances.len() >= CALLERS_KEPT {
            allowances.retain(|_, allowance| allowance.topped_up(at, step).calls < BURST);
        }
        let allowance = allowances.entry(caller).or_insert(Allowance { calls: BURST, at, step });
        *allowance = allowance.topped_up(at, step);
        if allowance.calls < 1.0 {
            return Err(Status::resource_exhausted("too many calls; slow down"));
        }
        allowance.calls -= 1.0;
        Ok(())
    }
}

impl Interceptor for Gate {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let admitted = self.identify(&request).and_then(|identity| {
            self.charge(identity.clone().map_or(Caller::Connection(request.remote_addr()), Caller::Member))?;
            Ok(identity)
        });
        request.extensions_mut().insert(admitted.map_err(|status| self.metrics.refused(status))?);
        Ok(request)
    }
}
