//! Query objects and conditional rendering (GL 4.6 sections 4.2 and 10.9).
//!
//! A draw has finished when it returns, so a result is the difference of two running totals and is always available.

use crate::object::{NameSpace, ObjectKind, UnreservedNames, name_of};
use crate::value::Queried;
use crate::{Api, Context, ErrorCode, Object, Result, StateValue, bail, ensure, enums, gl, gl_enum, gl_error, queries};
use once_cell::sync::Lazy;
use std::time::Instant;
use tepui_raster::DrawStats;

gl_enum! {
    pub enum QueryTarget {
        Samples = SAMPLES_PASSED in DESKTOP,
        AnySamples = ANY_SAMPLES_PASSED,
        AnySamplesConservative = ANY_SAMPLES_PASSED_CONSERVATIVE,
        PrimitivesGenerated = PRIMITIVES_GENERATED in DESKTOP,
        PrimitivesWritten = TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
        TimeElapsed = TIME_ELAPSED in DESKTOP,
        Timestamp = TIMESTAMP in DESKTOP,
    }
}

/// A running total. One query at a time can watch each.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Total {
    Samples,
    PrimitivesGenerated,
    PrimitivesWritten,
    Nanoseconds,
}

impl QueryTarget {
    fn total(self) -> Total {
        match self {
            Self::Samples | Self::AnySamples | Self::AnySamplesConservative => Total::Samples,
            Self::PrimitivesGenerated => Total::PrimitivesGenerated,
            Self::PrimitivesWritten => Total::PrimitivesWritten,
            Self::TimeElapsed | Self::Timestamp => Total::Nanoseconds,
        }
    }

    fn is_boolean(self) -> bool {
        matches!(self, Self::AnySamples | Self::AnySamplesConservative)
    }
}

gl_enum! {
    pub enum ConditionMode {
        Wait = QUERY_WAIT,
        NoWait = QUERY_NO_WAIT,
        ByRegionWait = QUERY_BY_REGION_WAIT,
        ByRegionNoWait = QUERY_BY_REGION_NO_WAIT,
    }
}

pub struct Query {
    target: QueryTarget,
    /// The total at the start, while the query is active.
    started_at: Option<u64>,
    result: u64,
}

impl ObjectKind for Query {
    const NOUN: &'static str = "query";
}

impl Query {
    pub fn new(target: QueryTarget) -> Self {
        Self { target, started_at: None, result: 0 }
    }
}

#[derive(Default)]
pub struct QueryState {
    pub names: NameSpace<Query>,
    active: [Option<Object<Query>>; 4],
    totals: DrawStats,
    condition: Option<Object<Query>>,
}

fn nanoseconds() -> u64 {
    static START: Lazy<Instant> = Lazy::new(Instant::now);
    // A timestamp of zero would look like none.
    START.elapsed().as_nanos() as u64 + 1
}

impl QueryState {
    pub(crate) fn count(&mut self, report: &DrawStats) {
        self.totals.samples_passed += report.samples_passed;
        self.totals.primitives_generated += report.primitives_generated;
        self.totals.primitives_captured += report.primitives_captured;
    }

    fn read(&self, total: Total) -> u64 {
        match total {
            Total::Samples => self.totals.samples_passed,
            Total::PrimitivesGenerated => self.totals.primitives_generated,
            Total::PrimitivesWritten => self.totals.primitives_captured,
            Total::Nanoseconds => nanoseconds(),
        }
    }

    fn active(&self, target: QueryTarget) -> Option<Object<Query>> {
        self.active[target.total() as usize].clone().filter(|query| query.borrow().target == target)
    }
}

fn check_inactive(query: &Object<Query>) -> Result<()> {
    ensure!(query.borrow().started_at.is_none(), InvalidOperation, "{query} is active; call glEndQuery first");
    Ok(())
}

impl Context {
    /// The query that `glBeginQuery` or `glQueryCounter` may use, which its first use creates.
    fn query_to_start(&mut self, target: QueryTarget, name: u32) -> Result<Object<Query>> {
        ensure!(name != 0, InvalidOperation, "id is 0, which names no query");
        let lenient = self.api == Api::Compatibility && target != QueryTarget::Timestamp;
        let rule = if lenient { UnreservedNames::Accept } else { UnreservedNames::Refuse };
        let query = self.counters.names.find_or_create(name, rule, || Query::new(target))?;
        check_inactive(&query)?;
        let own = query.borrow().target;
        ensure!(own == target, InvalidOperation, "{query} counts {own} for life, so it cannot count {target}");
        Ok(query)
    }

    fn parse_interval_target(&self, target: u32) -> Result<QueryTarget> {
        self.api.parse_if("target", target, |target| target != QueryTarget::Timestamp)
    }

    pub fn begin_query(&mut self, target: u32, name: u32) -> Result<()> {
        let target = self.parse_interval_target(target)?;
        if let Some(active) = &self.counters.active[target.total() as usize] {
            bail!(InvalidOperation, "{active} is still active for {}", active.borrow().target);
        }
        let is_condition = name != 0 && name == name_of(&self.counters.condition);
        ensure!(!is_condition, InvalidOperation, "query {name} is the condition of rendering");
        let query = self.query_to_start(target, name)?;
        query.borrow_mut().started_at = Some(self.counters.read(target.total()));
        self.counters.active[target.total() as usize] = Some(query);
        Ok(())
    }

    pub fn end_query(&mut self, target: u32) -> Result<()> {
        let target = self.parse_interval_target(target)?;
        let query = self.counters.active(target);
        let query = query.ok_or_else(|| gl_error!(InvalidOperation, "no query is active for {target}"))?;
        let mut query = query.borrow_mut();
        let counted = self.counters.read(target.total()) - query.started_at.take().unwrap_or(0);
        query.result = if target.is_boolean() { counted.min(1) } else { counted };
        self.counters.active[target.total() as usize] = None;
        Ok(())
    }

    pub fn record_timestamp(&mut self, name: u32, target: u32) -> Result<()> {
        let target = self.api.parse_if("target", target, |target| target == QueryTarget::Timestamp)?;
        self.query_to_start(target, name)?.borrow_mut().result = nanoseconds();
        Ok(())
    }

    /// An active query ends, as ARB_occlusion_query has it.
    pub fn delete_query(&mut self, name: u32) {
        if let Some(query) = self.counters.names.remove(name) {
            self.counters.active.iter_mut().for_each(|active| crate::object::unbind(active, &query));
        }
    }

    /// `glGetQueryiv`.
    pub fn query_target_parameter(&self, target: u32, pname: u32) -> Result<StateValue> {
        let target: QueryTarget = self.api.parse("target", target)?;
        match pname {
            gl::CURRENT_QUERY => Ok(name_of(&self.counters.active(target)).into()),
            gl::QUERY_COUNTER_BITS if !self.api.is_es() => Ok(if target.is_boolean() { 1 } else { 64 }.into()),
            _ => Err(enums::unknown("pname", pname)),
        }
    }

    /// `glGetQueryObject`.
    pub fn query_object_parameter(&self, name: u32, pname: u32) -> Result<StateValue> {
        let query = self.counters.names.find(name)?;
        check_inactive(&query)?;
        let query = query.borrow();
        match pname {
            gl::QUERY_RESULT => Ok(query.result.cast_signed().into()),
            gl::QUERY_RESULT_AVAILABLE => Ok(true.into()),
            gl::QUERY_TARGET if !self.api.is_es() => Ok(query.target.into()),
            _ => Err(enums::unknown("pname", pname)),
        }
    }

    pub fn begin_conditional_render(&mut self, name: u32, mode: u32) -> Result<()> {
        ensure!(self.counters.condition.is_none(), InvalidOperation, "conditional rendering is in progress already");
        let query = self.counters.names.find(name).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        self.api.parse::<ConditionMode>("mode", mode)?;
        let target = query.borrow().target;
        ensure!(target.total() == Total::Samples, InvalidOperation, "{query} counts {target}, not samples");
        check_inactive(&query)?;
        self.counters.condition = Some(query);
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> Result<()> {
        ensure!(self.counters.condition.take().is_some(), InvalidOperation, "conditional rendering is not in progress");
        Ok(())
    }

    /// Whether conditional rendering lets draws, clears and blits through.
    #[inline]
    pub fn condition_passes(&self) -> bool {
        self.counters.condition.as_ref().is_none_or(|query| query.borrow().result != 0)
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, { TIMESTAMP in DESKTOP => nanoseconds().cast_signed() })
}
