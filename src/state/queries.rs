//! Query objects and conditional rendering (GL 4.6 sections 4.2 and 10.9).
//!
//! A query of samples gives its draws a counter, and has them painted when its result is asked for. The other kinds have
//! the pending pass painted at both ends, and take the difference of two running totals. So a result is always available.

use crate::object::{NameSpace, ObjectKind, UnreservedNames, name_of};
use crate::value::Queried;
use crate::{Api, Context, ErrorCode, Object, Result, StateValue, bail, ensure, enums, gl, gl_enum, gl_error, queries};
use once_cell::sync::Lazy;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::fence;
use std::time::Instant;
use tepui_raster::{DrawStats, SampleCounter};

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
    /// Shared with the draws that have yet to add to it.
    count: SampleCounter,
}

impl ObjectKind for Query {
    const NOUN: &'static str = "query";
}

impl Query {
    pub fn new(target: QueryTarget) -> Self {
        Self { target, started_at: None, count: SampleCounter::default() }
    }

    fn result(&self) -> u64 {
        let count = self.count.load(Relaxed);
        if self.target.is_boolean() { count.min(1) } else { count }
    }
}

#[derive(Default)]
pub struct QueryState {
    pub names: NameSpace<Query>,
    active: [Option<Object<Query>>; 4],
    /// That of the active query of samples.
    samples: Option<SampleCounter>,
    totals: Cell<DrawStats>,
    condition: Option<Object<Query>>,
}

fn nanoseconds() -> u64 {
    static START: Lazy<Instant> = Lazy::new(Instant::now);
    // A timestamp of zero would look like none.
    START.elapsed().as_nanos() as u64 + 1
}

impl QueryState {
    #[inline]
    pub(crate) fn samples(&self) -> Option<&SampleCounter> {
        self.samples.as_ref()
    }

    /// For fragments that go through no pass.
    pub(crate) fn count_samples(&self, samples: u64) {
        self.samples.as_ref().inspect(|counter| _ = counter.fetch_add(samples, Relaxed));
    }

    #[inline]
    pub(crate) fn count_primitives(&self, stats: &DrawStats) {
        let mut totals = self.totals.get();
        totals.add(*stats);
        self.totals.set(totals);
    }

    fn read(&self, total: Total) -> u64 {
        match total {
            Total::Samples => 0,
            Total::PrimitivesGenerated => self.totals.get().primitives_generated,
            Total::PrimitivesWritten => self.totals.get().primitives_captured,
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

    fn total_so_far(&self, target: QueryTarget) -> u64 {
        if target.total() != Total::Samples {
            self.finish_pass();
        }
        self.counters.read(target.total())
    }

    /// Paints the draws that an inactive query counts.
    fn finish_query(&self, query: &Object<Query>) {
        if Arc::strong_count(&query.borrow().count) > 1 {
            self.finish_pass();
        }
        // Another thread may have painted them.
        fence(Acquire);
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
        let (started_at, count) = (Some(self.total_so_far(target)), SampleCounter::default());
        if target.total() == Total::Samples {
            self.counters.samples = Some(count.clone());
        }
        *query.borrow_mut() = Query { target, started_at, count };
        self.counters.active[target.total() as usize] = Some(query);
        Ok(())
    }

    pub fn end_query(&mut self, target: u32) -> Result<()> {
        let target = self.parse_interval_target(target)?;
        let query = self.counters.active(target);
        let query = query.ok_or_else(|| gl_error!(InvalidOperation, "no query is active for {target}"))?;
        let (total, mut query) = (self.total_so_far(target), query.borrow_mut());
        let counted = total - query.started_at.take().unwrap_or(0);
        query.count.fetch_add(counted, Relaxed);
        self.counters.samples.take_if(|_| target.total() == Total::Samples);
        self.counters.active[target.total() as usize] = None;
        Ok(())
    }

    pub fn record_timestamp(&mut self, name: u32, target: u32) -> Result<()> {
        let target = self.api.parse_if("target", target, |target| target == QueryTarget::Timestamp)?;
        self.query_to_start(target, name)?.borrow().count.store(self.total_so_far(target), Relaxed);
        Ok(())
    }

    /// An active query ends, as ARB_occlusion_query has it.
    pub fn delete_query(&mut self, name: u32) {
        if let Some(query) = self.counters.names.remove(name) {
            self.counters.active.iter_mut().for_each(|active| crate::object::unbind(active, &query));
            self.counters.samples.take_if(|samples| Arc::ptr_eq(samples, &query.borrow().count));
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
        self.finish_query(&query);
        let query = query.borrow();
        match pname {
            gl::QUERY_RESULT => Ok(query.result().cast_signed().into()),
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
        self.finish_query(&query);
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
        self.counters.condition.as_ref().is_none_or(|query| query.borrow().result() != 0)
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, { TIMESTAMP in DESKTOP => nanoseconds().cast_signed() })
}
