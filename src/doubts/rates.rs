//! Doubts about FX rates.

use super::concern::{Concern, Remedy};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, is_near, vector},
    params::DoubtParams,
};

/// A jump is doubted for so many rates, since a currency can really fall.
const JUMP_RATES: usize = 20;
/// One that looks like an inversion or a change of unit is doubted for so many.
const MISTAKE_RATES: usize = 600;
/// No currency moves by this factor in a day.
const UNIT_FACTOR: f64 = 5.0;
/// A rate is the inverse of the one before if their product is this near to 1, and they differ by `INVERSE_APART`.
const INVERSE_WITHIN: f64 = 1.02;
const INVERSE_APART: f64 = 1.05;

pub(super) fn concern(
    market: &Market,
    params: &DoubtParams,
    currency: Currency,
) -> Option<Concern> {
    let rates = Rates {
        market,
        params,
        currency,
        history: market.rate_history(currency),
    };
    rates
        .old()
        .or_else(|| rates.jumped())
        .or_else(|| rates.implausible())
        .or_else(|| rates.frozen())
}

/// One currency's rates up to the day, oldest first.
struct Rates<'a> {
    market: &'a Market,
    params: &'a DoubtParams,
    currency: Currency,
    history: &'a [(Day, f64)],
}

/// A rate that is far from the one before.
struct Jump {
    /// Its place in the history.
    place: usize,
    before: f64,
    after: f64,
}

impl Jump {
    /// Whether `rate` is nearer to the level before the jump than a doubtful rate would be, and than to that after.
    fn is_undone_by(&self, rate: f64, factor: f64) -> bool {
        let from_before = (rate / self.before).ln().abs();
        from_before <= factor.ln() && from_before < (rate / self.after).ln().abs()
    }
}

impl Rates<'_> {
    fn doubt(&self, code: NoticeCode, date: Day, finding: &str) -> Doubt {
        let currency = self.currency;
        Doubt::new(
            code,
            currency.code(),
            date,
            format!("{currency}: {finding}"),
        )
    }

    fn old(&self) -> Option<Concern> {
        let &(date, _) = self.history.last()?;
        let finding = format!("no FX rate since {date}");
        let today = self.market.price_day();
        (today - date > self.params.fx_days)
            .then(|| Concern::new(self.doubt(NoticeCode::StaleFxRate, today, &finding)))
    }

    /// A rate that used to move every day, and no longer does. A pegged one never did.
    fn frozen(&self) -> Option<Concern> {
        let &(_, rate) = self.history.last()?;
        let since = self
            .history
            .iter()
            .rposition(|(_, earlier)| *earlier != rate)?
            + 1;
        let before = vector::last(&self.history[..since], JUMP_RATES);
        let unchanged = before
            .windows(2)
            .filter(|pair| pair[0].1 == pair[1].1)
            .count();
        let repeats = self.history.len() - 1 - since;
        if repeats * 2 < self.params.frozen_days || unchanged * 4 > before.len() {
            return None;
        }
        let (date, _) = self.history[since];
        let finding = format!("its FX rate has been {} since {date}", text::number(rate));
        Some(Concern::new(self.doubt(
            NoticeCode::StaleFxRate,
            self.market.price_day(),
            &finding,
        )))
    }

    /// A feed that has turned wrong stays wrong, so a jump counts until it is undone.
    fn jumped(&self) -> Option<Concern> {
        let &(_, rate) = self.history.last()?;
        let factor = self.params.fx_factor;
        let mut jumps = self.jumps_before(self.history.len());
        let jump = jumps.find(|jump| !jump.is_undone_by(rate, factor))?;
        let mut earlier = self.jumps_before(jump.place);
        if earlier.any(|earlier| earlier.is_undone_by(jump.after, factor)) {
            return None;
        }
        let (day, _) = self.history[jump.place];
        let finding = format!(
            "its FX rate went from {} to {} on {day}, and is not back: a wrong quote?",
            text::number(jump.before),
            text::number(jump.after)
        );
        let doubt = self.doubt(NoticeCode::SuspectedFxRate, day, &finding);
        Some(Concern::new(doubt).mended_by(Remedy::Scale(rate / jump.before)))
    }

    /// The doubtful jumps among the rates before a place in the history, newest first.
    fn jumps_before(&self, end: usize) -> impl Iterator<Item = Jump> {
        let places = (1..end).rev().take(MISTAKE_RATES);
        let steps = places.map(|place| Jump {
            place,
            before: self.history[place - 1].1,
            after: self.history[place].1,
        });
        steps.filter(move |step| {
            let is_recent = end - step.place <= JUMP_RATES;
            let is_far = !is_near(step.after, step.before, self.params.fx_factor);
            let is_inverse = is_near(step.after * step.before, 1.0, INVERSE_WITHIN)
                && !is_near(step.after, step.before, INVERSE_APART);
            (is_recent && is_far) || is_inverse || !is_near(step.after, step.before, UNIT_FACTOR)
        })
    }

    /// The rate has never been where it is, and either its inverse has, or it is far beyond that range.
    fn implausible(&self) -> Option<Concern> {
        let &(_, rate) = self.history.last()?;
        let base = self.market.base();
        let currency = self.currency;
        let usual = currency.usual_rates(base, self.market.day())?;
        let nearest = rate.at_least(*usual.start()).at_most(*usual.end());
        let (looks, mended) = if nearest != rate && usual.contains(&rate.recip()) {
            (format!("looks like {base} per {currency}"), rate.recip())
        } else if !is_near(rate, nearest, UNIT_FACTOR) {
            ("is far from any that it has had".into(), nearest)
        } else {
            return None;
        };
        let finding = format!(
            "its FX rate of {} {looks}, and is read as {currency} per {base}",
            text::number(rate)
        );
        let doubt = self.doubt(NoticeCode::SuspectedFxRate, self.market.day(), &finding);
        Some(Concern::new(doubt.standing()).mended_by(Remedy::Scale(rate / mended)))
    }
}
