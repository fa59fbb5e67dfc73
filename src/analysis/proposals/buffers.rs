//! Releasing a procyclicality buffer when margins have risen, and rebuilding it when they have stopped.
//!
//! CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.3.3, and Regulation (EU) 153/2013,
//! article 28. Neither gives the thresholds or the amounts, so those are the parameters `review.*`.

use super::ProposedValue;
use crate::{
    analysis::backtest::positions::TestedPositions,
    domain::*,
    engine::{Case, Engine, Halt, RunInputs},
    math::Bounded,
    models::{Context, book::Books, quotes::Quotes},
    params::{Key, Overrides, ReviewParams},
    work::{Cache, Job},
};

/// A proposed buffer is in whole percent.
const BUFFER_DECIMALS: usize = 2;
/// A buffer this far above a whole percent is not rounded up for that.
const ROUND_WITHIN: f64 = 1e-9;

/// One model's requirement now against an earlier day's, both for today's positions and under today's parameters.
#[derive(Clone, Copy)]
pub(crate) struct Rise {
    pub from: Day,
    pub threshold: f64,
    /// These are of the accounts that have a figure on both days.
    pub before: f64,
    pub now: f64,
    /// What each unit of buffer adds to `now`.
    per_buffer: f64,
}

impl Rise {
    pub fn size(&self) -> f64 {
        self.now / self.before - 1.0
    }

    pub fn is_past_threshold(&self) -> bool {
        self.size() > self.threshold
    }

    /// The buffer with which the requirement would be at the threshold above an earlier one that had the `normal` buffer.
    /// So a release is not proposed a second time for the same rise. It may be below zero.
    fn absorbing(&self, buffer: f64, normal: f64) -> f64 {
        let with_normal = (self.now + (normal - buffer) * self.per_buffer) / self.now;
        let allowed = self.before * with_normal * (1.0 + self.threshold);
        buffer - (self.now - allowed) / self.per_buffer
    }
}

/// One model that has a buffer, and accounts.
pub(crate) struct BufferReview {
    pub model: Model,
    pub buffer: f64,
    /// Over the short and the long term, as far as the history reaches.
    pub rises: Vec<Rise>,
    pub new_buffer: Option<f64>,
    pub proposed: Option<ProposedValue>,
}

pub(super) fn review(engine: &Engine, case: &Case, job: &Job) -> Result<Vec<BufferReview>, Halt> {
    let mut reviews = Vec::new();
    for &model in Model::ALL {
        if let Ok(key) = Key::parse(&format!("{model}.buffer"))
            && let Some(buffer) = case.overrides.get(&key).and_then(toml::Value::as_float)
            && !case.market().accounts_of(model).is_empty()
        {
            let rises = rises(engine, case, model, &key, buffer, job)?;
            let step = next_step(&case.params().review, buffer, &rises);
            reviews.push(BufferReview {
                model,
                buffer,
                rises,
                new_buffer: step.as_ref().map(|(value, _)| *value),
                proposed: step.map(|(value, reason)| ProposedValue {
                    key,
                    value: value.into(),
                    reason,
                }),
            });
        }
    }
    Ok(reviews)
}

/// The new buffer and why; none if it is to stay.
fn next_step(params: &ReviewParams, buffer: f64, rises: &[Rise]) -> Option<(f64, String)> {
    let normal = params.normal_buffer.at_least(buffer);
    let past = rises
        .iter()
        .filter(|rise| rise.is_past_threshold() && rise.per_buffer > 0.0);
    let needed = past
        .map(|rise| (rise.absorbing(buffer, normal), rise))
        .min_by(|(one, _), (other, _)| one.total_cmp(other));
    match needed {
        Some((absorbing, rise)) => {
            let released = rounded_up(absorbing.at_least(0.0));
            let reason = format!(
                "buffer released: margins rose by {} since {}, past {}",
                text::percent(rise.size()),
                rise.from,
                text::rate(rise.threshold)
            );
            (released < buffer).then_some((released, reason))
        }
        None if buffer < normal && !rises.is_empty() => {
            let rebuilt = float(decimal(buffer) + decimal(params.rebuild_step)).at_most(normal);
            Some((
                rebuilt,
                "buffer rebuilt: no rise of margins is past its threshold".into(),
            ))
        }
        None => None,
    }
}

fn rounded_up(buffer: f64) -> f64 {
    let scale = 10_f64.powi(BUFFER_DECIMALS as i32);
    (buffer * scale - ROUND_WITHIN).ceil().at_least(0.0) / scale + 0.0
}

fn rises(
    engine: &Engine,
    case: &Case,
    model: Model,
    key: &Key,
    buffer: f64,
    job: &Job,
) -> Result<Vec<Rise>, Halt> {
    /// The requirement is linear in the buffer, so any step shows what one unit adds.
    const TRIED_STEP: f64 = 0.25;
    let today = case.inputs.with_todays_values();
    let params = &today.params.review;
    job.plan(2 + params.rise_days.len())?;
    let mut raised = Overrides::clone(&case.overrides);
    raised.set(key.clone(), (buffer + TRIED_STEP).into());
    let now = requirements(case, &today, model, &engine.cache, job)?;
    let with_more = requirements(
        case,
        &RunInputs::constant(case.ledger(), &raised)?,
        model,
        &engine.cache,
        job,
    )?;

    let mut rises = Vec::new();
    for (days, threshold) in params.rise_days.into_iter().zip(params.rise) {
        let calendar = today.market().calendar();
        let from = (0..days).fold(today.market().day(), |day, _| {
            calendar.previous_business_day(day)
        });
        let then = today.on(today.market().back_to(Moment::end_of(from)));
        let before = requirements(case, &then, model, &Cache::default(), job)?;
        let mut rise = Rise {
            from,
            threshold,
            before: 0.0,
            now: 0.0,
            per_buffer: 0.0,
        };
        for place in 0..now.len() {
            if let (Some(before), Some(now), Some(with_more)) =
                (before[place], now[place], with_more[place])
            {
                rise.before += before;
                rise.now += now;
                rise.per_buffer += (with_more - now) / TRIED_STEP;
            }
        }
        rises.extend((rise.before > 0.0).then_some(rise));
    }
    Ok(rises)
}

/// Each of a model's accounts with today's positions on the day of `then`. A power account counts from its first trade.
fn requirements(
    case: &Case,
    then: &RunInputs,
    model: Model,
    cache: &Cache,
    job: &Job,
) -> Result<Vec<Option<f64>>, Halt> {
    let accounts = case.market().accounts_of(model);
    let blotter = then.ledger.blotter();
    let quotes = Quotes::for_many_books(blotter.market());
    let books = Books::new(&accounts, |account| {
        TestedPositions::todays(case.ledger().blotter(), account).book(&quotes, blotter, account)
    });
    let margins = then.method(model).margins(
        Context {
            ledger: &then.ledger,
            cache,
            job,
        },
        &books,
    )?;
    job.step()?;
    let has_begun =
        |account: AccountId| model.holds_instruments() || blotter.lots(account).next().is_some();
    let each = accounts.iter().zip(margins);
    Ok(each
        .map(|(account, margin)| {
            Some(
                margin
                    .ok()
                    .filter(|_| has_begun(*account))?
                    .requirement()
                    .to_f64(),
            )
        })
        .collect())
}
