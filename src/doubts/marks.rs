//! Doubts about the price that a run values an instrument at: the day's close, or an intraday mark.

use super::{
    closes::{Examiner, about_instrument},
    concern::{Concern, Reach, Remedy},
    jumps::{LIVELY_FACTOR, factor_of, is_unusual, size},
    peers::mark_move,
    stale::has_expired,
};
use crate::{
    domain::*,
    market::Market,
    snapshot::schema::{PricesTable, SnapshotTable},
};

/// A bond's price is in percent, so one below this looks like a fraction of its nominal.
const LOWEST_BOND_PRICE: f64 = 2.0;
const PERCENT: f64 = 100.0;

/// So many marks that all equal their closes are a feed that stands still.
const FEWEST_FROZEN: usize = 3;

/// An intraday run has no marks, although that of the day before had; or they only repeat the closes.
pub(super) fn stopped_feed(market: &Market) -> Option<Doubt> {
    let market = &market.as_loaded();
    let Moment { day, cut_off, .. } = market.moment();
    cut_off?;
    let moves: Vec<f64> = market
        .instrument_ids()
        .filter_map(|id| mark_move(market, id))
        .collect();
    let day_before = Moment {
        day: market.price_day(),
        ..market.moment()
    };
    let finding = if moves.len() >= FEWEST_FROZEN && moves.iter().all(|ratio| *ratio == 1.0) {
        "every mark equals its instrument's last close".into()
    } else if day_before.day < day && !market.has_marks() && market.back_to(day_before).has_marks()
    {
        format!(
            "there is no mark, although {} had some by this time",
            day_before.day
        )
    } else {
        return None;
    };
    Some(Doubt::new(
        NoticeCode::MissingMark,
        PricesTable::SCHEMA.name,
        day,
        finding,
    ))
}

impl Examiner {
    /// The day's close or mark is not there, although other instruments have theirs.
    ///
    /// After `doubts.stale_days` the doubt about a stopped price takes its place.
    pub(super) fn missing_price(&self, id: InstrumentId, has_marks: bool) -> Option<Concern> {
        let market = &self.market;
        let age = market.age(id)?;
        if has_expired(market, id) || market.mark(id).is_some() || age >= self.params.stale_days {
            return None;
        }
        let last = market.days()[market.history(id).last_own()?];
        let doubt = if age > 0 {
            let day = market.price_day();
            let finding = format!("no close on {day}, so it is valued at that of {last}");
            about_instrument(market, id, NoticeCode::MissingClose, day, &finding)
        } else if has_marks && last < market.day() {
            let finding =
                format!("no mark, though others have one, so it is valued at its close of {last}");
            about_instrument(market, id, NoticeCode::MissingMark, market.day(), &finding)
        } else {
            return None;
        };
        Some(Concern::new(doubt))
    }

    /// A future lacks the previous close, which the day's variation margin counts from.
    pub(super) fn missing_previous_close(&self, id: InstrumentId) -> Option<Concern> {
        let market = &self.market;
        let history = market.history(id);
        let today = market.t()?;
        let previous = market.t_of(market.day() - 1)?;
        let is_gap =
            history.first() < previous && !history.is_own(previous) && history.is_own(today);
        if market[id].kind != Kind::Future || !is_gap {
            return None;
        }
        let day = market.days()[previous];
        let finding =
            format!("no close on {day}, so the day's variation margin counts from an earlier one");
        let doubt = about_instrument(market, id, NoticeCode::MissingClose, day, &finding);
        Some(Concern::new(doubt).reaching(Reach::Positions))
    }

    /// The mark that the run values an instrument at is as far from the close as a doubtful close would be.
    pub(super) fn doubtful_mark(&self, id: InstrumentId) -> Option<Concern> {
        let market = &self.market;
        let (time, mark) = market.mark(id)?;
        let close = market.close(id).filter(|close| *close > 0.0)?;
        let is_far = match market[id].kind {
            Kind::Option | Kind::Warrant => size(mark / close) > LIVELY_FACTOR,
            _ => size(mark / close) > factor_of(self.params.jump),
        };
        let reference = if is_far {
            close
        } else {
            self.close_before_unusual_mark(id)?
        };
        let finding = format!(
            "its mark of {} at {time} is far from its close of {}: a bad tick?",
            text::number(mark),
            text::number(reference)
        );
        let doubt = about_instrument(
            market,
            id,
            NoticeCode::SuspectedBadMark,
            market.day(),
            &finding,
        );
        Some(Concern::new(doubt).mended_by(Remedy::Price(reference)))
    }

    fn close_before_unusual_mark(&self, id: InstrumentId) -> Option<f64> {
        let market = &self.market;
        let ratio = mark_move(market, id)?;
        let is_lively = matches!(market[id].kind, Kind::Option | Kind::Warrant);
        if is_lively || size(ratio) <= factor_of(self.params.recent_jump) {
            return None;
        }
        let earlier = market
            .history(id)
            .up_to(market.t_of(market.day() - 1)?)
            .closes();
        let relative = ratio / self.peers.median_mark_move(market, id);
        earlier
            .last()
            .copied()
            .filter(|_| is_unusual(relative, earlier, &self.params))
    }

    pub(super) fn bond_in_fractions(&self, id: InstrumentId) -> Option<Concern> {
        let market = &self.market;
        if market[id].kind != Kind::Bond {
            return None;
        }
        let price = market.price(id).ok()?;
        // A multiplier of 1 makes a fraction the right unit.
        if price >= LOWEST_BOND_PRICE || market[id].multiplier * PERCENT > 1.0 {
            return None;
        }
        let finding = format!(
            "its price of {} is taken as percent of its nominal",
            text::number(price)
        );
        let doubt = about_instrument(
            market,
            id,
            NoticeCode::SuspectedUnitChange,
            market.day(),
            &finding,
        );
        Some(Concern::new(doubt.standing()).mended_by(Remedy::Scale(PERCENT)))
    }
}
