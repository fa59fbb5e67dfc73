//! Doubts about single trades and pledges.

use std::sync::Arc;

use super::{
    closes::about_instrument,
    stake::{Claim, Holding},
};
use crate::{
    domain::*,
    market::{Blotter, Market},
    math::{Bounded, is_near},
    models::{collateral::ValuedPledge, power::payments},
    params::DoubtParams,
    snapshot::{
        Asset, Lot, RowQuestion, Trade,
        schema::{SnapshotTable, TradesTable},
    },
};

/// The price of a trade without a date, or in an option or a warrant, is doubted only beyond this factor.
const VERY_FAR: f64 = 10.0;
/// A history is too short if it starts this many calendar days after a trade in its instrument.
const LATE_START_DAYS: i32 = 14;
/// Power that averages less than this per MWh over so many lots looks priced per kWh.
const LOWEST_POWER_PRICE: f64 = 1.0;
const AVERAGED_LOTS: usize = 10;
const KWH_PER_MWH: f64 = 1000.0;

/// Examines the rows of one account.
pub(super) struct RowExaminer<'a> {
    pub blotter: &'a Blotter,
    /// The market as it was loaded: a what-if's shock does not make the day's trades wrong.
    pub market: &'a Market,
    pub params: &'a DoubtParams,
    pub account: AccountId,
}

impl RowExaminer<'_> {
    /// The claims of the doubts about its trades.
    pub fn trade_claims(&self) -> Vec<Claim> {
        let mut claims = Vec::new();
        let mut has_prices = None;
        let unknown_status = self.unknown_status();
        for restated in self.blotter.trades(self.account) {
            let trade = &restated;
            claims.extend(self.late_history(trade));
            if let Some(doubt) = &unknown_status
                && self
                    .market
                    .row_questions(trade.origin)
                    .contains(&RowQuestion::UnknownStatus)
            {
                claims.push(Claim::new(
                    doubt.clone(),
                    Holding::Row(trade.origin),
                    self.value(trade),
                ));
            }
            if !self.blotter.market().is_open(trade) {
                claims.extend(self.expired(trade));
                continue;
            }
            claims.extend(self.far_price(trade));
            if trade.price.is_none() && *has_prices.get_or_insert_with(|| self.has_prices()) {
                claims.extend(self.blank_price(trade));
            }
            for question in self.market.row_questions(trade.origin) {
                let asset = &self.market[trade.instrument].id;
                let doubt = self.odd_row(*question, trade.origin, asset, trade.row_day());
                claims.extend(doubt.map(|doubt| self.claim(doubt, trade)));
            }
        }
        for trade in self.blotter.trades_after_the_last_day(self.account) {
            claims.push(self.too_late(trade));
        }
        claims.extend(self.positions_beside_trades());
        claims.extend(self.power_claims());
        claims
    }

    /// A list of positions usually includes the open trades, which would then count twice.
    fn positions_beside_trades(&self) -> Option<Claim> {
        self.blotter.list_days(self.account).next()?;
        let mut open = self.blotter.open_trades(self.account);
        let trade =
            open.find(|trade| trade.listing.is_none() && trade.origin != Origin::NOWHERE)?;
        let name = self.name();
        let finding = format!(
            "{name}: it has both positions and open trades ({})",
            self.market.place(trade.origin)
        );
        let doubt = Doubt::new(
            NoticeCode::PositionsAndTrades,
            name,
            self.market.day(),
            finding,
        );
        Some(Claim::new(
            doubt.about(Subject::Line(trade.origin)).standing(),
            Holding::Unknown,
            self.value(&trade),
        ))
    }

    /// The claims of the doubts about one of its pledges.
    pub fn pledge_claims(&self, valued: &ValuedPledge) -> Vec<Claim> {
        let pledge = valued.pledge;
        let questions = self.market.row_questions(pledge.origin).iter();
        let doubts = questions.filter_map(|question| {
            let asset = match &pledge.asset {
                Asset::Cash(currency) => currency.code(),
                Asset::Security(id) => &self.market[*id].id,
            };
            self.odd_row(*question, pledge.origin, asset, pledge.date)
        });
        let mut claims = Vec::new();
        for doubt in doubts {
            // A pledge that counts twice lowers the call by its whole value.
            let holding = match doubt.code {
                NoticeCode::DuplicateRow | NoticeCode::DuplicateFile => Holding::Unknown,
                _ => Holding::Row(pledge.origin),
            };
            claims.push(Claim::new(doubt, holding, float(valued.value)));
        }
        claims
    }

    /// The doubt about an instrument whose close most accounts' latest trades contradict, for whoever pledged it.
    ///
    /// It names no trade, since it stands in the statements of other members.
    pub fn close_against_all_trades(&self, id: InstrumentId) -> Option<Arc<Doubt>> {
        let mut priced = 0;
        let mut far = 0;
        for account in self.market.account_ids() {
            if let Some(trade) = self.blotter.last_trade(account, id)
                && let Some(price) = trade.price
            {
                priced += 1;
                far += usize::from(self.close_far_from(&trade, price).is_some());
            }
        }
        let code = NoticeCode::TradePriceFarFromClose;
        let finding = "most of the latest trades in it are far from its close";
        (2 * far > priced)
            .then(|| about_instrument(self.market, id, code, self.market.day(), finding).into())
    }

    fn name(&self) -> &str {
        &self.market[self.account].id
    }

    /// A doubt about one of the account's rows. Without a date of its own it is a standing one.
    fn doubt(
        &self,
        code: NoticeCode,
        asset: &str,
        date: Option<Day>,
        row: Origin,
        finding: &str,
    ) -> Doubt {
        let subject = format!("{} {asset}", self.name());
        let finding = format!("{}: {finding} ({})", self.name(), self.market.place(row));
        let mut doubt = Doubt::new(code, &subject, date.unwrap_or(self.market.day()), finding);
        doubt.is_standing = date.is_none();
        doubt.about(Subject::Line(row))
    }

    fn trade_doubt(&self, code: NoticeCode, trade: &Trade, finding: &str) -> Doubt {
        let instrument = &self.market[trade.instrument].id;
        self.doubt(code, instrument, trade.date, trade.origin, finding)
    }

    /// A claim on a trade, at the larger of its own price and the day's.
    fn claim(&self, doubt: Doubt, trade: &Trade) -> Claim {
        Claim::new(doubt, Holding::Row(trade.origin), self.value(trade))
    }

    /// An option's premium says little about its risk, so it counts at the price of what it is on.
    fn value(&self, trade: &Trade) -> f64 {
        let instrument = &self.market[trade.instrument];
        let priced = match self.market.underlying(trade.instrument) {
            Some(underlying) if instrument.kind == Kind::Option => underlying,
            _ => trade.instrument,
        };
        let today = self.market.price(priced).unwrap_or(0.0);
        let price = today.abs().at_least(trade.price.unwrap_or(0.0).abs());
        let rate = self.market.rate(instrument.currency).unwrap_or(1.0);
        trade.quantity * instrument.multiplier * price / rate
    }

    fn odd_row(
        &self,
        question: RowQuestion,
        row: Origin,
        asset: &str,
        date: Option<Day>,
    ) -> Option<Doubt> {
        let (code, finding) = match question {
            RowQuestion::CopiedTo(_) | RowQuestion::UnknownStatus => return None,
            RowQuestion::CopyOf(first) if first.file != row.file => {
                return Some(self.copied_file(first, row));
            }
            RowQuestion::CopyOf(first) => (
                NoticeCode::DuplicateRow,
                format!(
                    "a row of {asset} equals line {} in every cell, and both count",
                    first.line
                ),
            ),
            RowQuestion::BlankSide => (
                NoticeCode::BlankSide,
                format!("a trade in {asset} has no side, so its quantity's sign holds"),
            ),
            RowQuestion::TotalOfLots => (
                NoticeCode::TotalAndLots,
                format!("a row of {asset} is the sum of its others, and all count"),
            ),
            RowQuestion::AmbiguousAsset => (
                NoticeCode::AmbiguousAsset,
                format!("{asset} is valued as the instrument of that id, not as cash"),
            ),
        };
        Some(self.doubt(code, asset, date, row, &finding))
    }

    /// One doubt for all such trades, settled or not: the word may be meant to keep one open, or to cancel it.
    fn unknown_status(&self) -> Option<Arc<Doubt>> {
        let mut notices = self.market.file_notices().iter();
        let notice = notices.find(|notice| notice.code == NoticeCode::UnknownStatus)?;
        let table = TradesTable::SCHEMA.name;
        let doubt = Doubt::new(
            notice.code,
            table,
            self.market.day(),
            notice.message.clone(),
        );
        Some(doubt.about(notice.subject).standing().into())
    }

    fn copied_file(&self, first: Origin, copy: Origin) -> Doubt {
        let files = self.market.files();
        let original = &files[first.file as usize].name;
        let name = &files[copy.file as usize].name;
        let finding = format!("{name} has rows that {original} has too, and both count");
        let doubt = Doubt::new(NoticeCode::DuplicateFile, name, self.market.day(), finding);
        doubt
            .about(Subject::Line(Origin { line: 1, ..copy }))
            .standing()
    }

    fn far_price(&self, trade: &Trade) -> Option<Claim> {
        let price = trade.price?;
        let close = self.close_far_from(trade, price)?;
        let instrument = &self.market[trade.instrument].id;
        let finding = format!(
            "a trade in {instrument} at {} is far from its close of {}",
            text::number(price),
            text::number(close)
        );
        let doubt = self.trade_doubt(NoticeCode::TradePriceFarFromClose, trade, &finding);
        Some(self.claim(doubt, trade))
    }

    /// The close that a trade's price is far from.
    fn close_far_from(&self, trade: &Trade, price: f64) -> Option<f64> {
        let market = self.market;
        let id = trade.instrument;
        let today = market.price(id).ok()?;
        // The prices of options and warrants halve and double as a matter of course.
        let is_lively = matches!(market[id].kind, Kind::Option | Kind::Warrant);
        let trade_day = trade.date.and_then(|day| market.t_of(day));
        let then = match trade_day {
            Some(_) if trade.date == Some(market.day()) => Some(today),
            Some(t) => market.history(id).close_on(t),
            None => None,
        };
        let (close, is_plausible) = match then {
            None if is_lively => (today, price != 0.0),
            None => (today, is_near(price, today, VERY_FAR)),
            Some(then) if is_lively => (then, is_near(price, then, VERY_FAR)),
            Some(then) => {
                let is_close = (price / then - 1.0).abs() <= self.params.trade_price;
                (
                    then,
                    is_close || self.is_within_confirmed_move(trade, price),
                )
            }
        };
        // A close of zero or less says nothing about a price.
        (close > 0.0 && !is_plausible).then_some(close)
    }

    /// Whether a price lies between two closes whose jump has been confirmed as real.
    fn is_within_confirmed_move(&self, trade: &Trade, price: f64) -> bool {
        let market = self.market;
        let Some(day) = trade.date else {
            return false;
        };
        let history = market.history(trade.instrument);
        let close_by = |day: Day| history.close_on(market.t_of(day)?);
        let (Some(before), Some(after)) = (close_by(day - 1), close_by(day)) else {
            return false;
        };
        let slack = 1.0 + self.params.trade_price;
        let range = before.at_most(after) / slack..=before.at_least(after) * slack;
        let jumps = [
            NoticeCode::LargeMove,
            NoticeCode::SuspectedSplit,
            NoticeCode::SuspectedBadTick,
        ];
        let id = &market[trade.instrument].id;
        range.contains(&price)
            && jumps.into_iter().any(|code| {
                market
                    .confirmation(&Doubt::new(code, id, day, String::new()))
                    .is_some()
            })
    }

    /// A position list has no prices at all. Where other trades have one, a blank is more likely a slip.
    fn has_prices(&self) -> bool {
        let mut of_files = self
            .blotter
            .trades(self.account)
            .filter(|trade| trade.origin != Origin::NOWHERE);
        let is_noted = |notice: &Notice| notice.code == NoticeCode::BlankTradePrice;
        self.market.file_notices().iter().any(is_noted)
            && of_files.any(|trade| trade.price.is_some() || trade.date.is_some())
    }

    /// A future or an option of an earlier day has been paid for, so its price plays no part.
    fn blank_price(&self, trade: &Trade) -> Option<Claim> {
        let instrument = &self.market[trade.instrument];
        let is_paid = instrument.kind.is_derivative() && trade.date != Some(self.market.day());
        if is_paid || trade.listing.is_some() || trade.origin == Origin::NOWHERE {
            return None;
        }
        let finding = format!(
            "a trade in {} has no price, and takes the day's close",
            instrument.id
        );
        Some(self.claim(
            self.trade_doubt(NoticeCode::BlankTradePrice, trade, &finding),
            trade,
        ))
    }

    fn expired(&self, trade: &Trade) -> Option<Claim> {
        let market = self.blotter.market();
        let instrument = &market[trade.instrument];
        let expiry = instrument.expiry.filter(|expiry| *expiry < market.day())?;
        if trade.date.is_some() || trade.removed_on.is_some() || !market.has_ended(trade.instrument)
        {
            return None;
        }
        let finding = format!(
            "its position in {} is past its expiry, and has no margin",
            instrument.id
        );
        let doubt = self.doubt(
            NoticeCode::ExpiredPosition,
            &instrument.id,
            Some(expiry),
            trade.origin,
            &finding,
        );
        Some(Claim::new(doubt, Holding::Unknown, self.value(trade)))
    }

    fn too_late(&self, trade: &Trade) -> Claim {
        let instrument = &self.market[trade.instrument].id;
        let finding =
            format!("a trade in {instrument} is dated after the last price, and is in no margin");
        self.claim(
            self.trade_doubt(NoticeCode::TradeAfterLastDay, trade, &finding),
            trade,
        )
    }

    /// An instrument that was traded well before its first close has lost its older prices.
    ///
    /// The claim has no value yet: it is on the position, if there still is one.
    fn late_history(&self, trade: &Trade) -> Option<Claim> {
        let market = self.market;
        let id = trade.instrument;
        let date = trade.date?;
        let history = market.history(id);
        let first = *market.days().get(history.first())?;
        let is_late = history.first() > 0 && first - date > LATE_START_DAYS;
        if !is_late
            || !market[id].kind.is_cash()
            || history.closes().len() >= self.params.min_history
        {
            return None;
        }
        let name = &market[id].id;
        let finding = format!("{name}: its closes start on {first}, although it was traded before");
        let doubt = Doubt::new(NoticeCode::ShortHistory, name, first, finding);
        Some(Claim::new(
            doubt.about(Subject::Instrument(id)),
            Holding::Position(id),
            0.0,
        ))
    }

    fn power_claims(&self) -> Vec<Claim> {
        let mut claims = Vec::new();
        for lot in self.blotter.lots(self.account) {
            for question in self.market.row_questions(lot.origin) {
                if let RowQuestion::CopiedTo(copy) = *question
                    && let Some(doubt) = self.copied_lot(lot, copy)
                {
                    claims.push(Claim::new(doubt, Holding::Row(copy), float(lot.amount)));
                }
            }
        }
        claims.extend(self.power_per_kwh());
        claims
    }

    /// Two hours can have the same volume and price, so within one file only a lot that may be doubled whole counts.
    fn copied_lot(&self, lot: &Lot, copy: Origin) -> Option<Doubt> {
        let is_unpaid = payments::value_date(self.market.calendar(), lot) > self.market.day();
        if copy.file == lot.origin.file && !(is_unpaid && lot.trades.is_multiple_of(2)) {
            return None;
        }
        self.odd_row(
            RowQuestion::CopyOf(lot.origin),
            copy,
            "power",
            Some(lot.delivery),
        )
    }

    fn power_per_kwh(&self) -> Option<Claim> {
        let latest: Vec<&Lot> = self
            .blotter
            .lots(self.account)
            .rev()
            .take(AVERAGED_LOTS)
            .collect();
        let amount: f64 = latest.iter().map(|lot| float(lot.amount).abs()).sum();
        let mwh: f64 = latest.iter().map(|lot| lot.mwh.abs()).sum();
        if latest.len() < AVERAGED_LOTS || amount >= LOWEST_POWER_PRICE * mwh {
            return None;
        }
        let finding = format!(
            "its latest trades average {} per MWh: prices per kWh?",
            text::fixed(amount / mwh, 4)
        );
        let doubt = self.doubt(
            NoticeCode::SuspectedUnitChange,
            "power",
            Some(self.market.day()),
            latest[0].origin,
            &finding,
        );
        Some(Claim::new(doubt, Holding::Everything, amount * KWH_PER_MWH))
    }
}
