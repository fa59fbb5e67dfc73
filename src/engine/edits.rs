//! A what-if's changes to data, checked against a snapshot and laid over it.
//!
//! The result does not depend on the order of the edits.

use std::{collections::BTreeMap, ops::RangeInclusive, sync::Arc};

use super::{
    halt::Reason,
    what_if::{Change, EVERYTHING, WhatIf},
};
use crate::{
    domain::*,
    market::{CashEdit, Ledger, Market, Rating, RatingEdit},
    models::options::Options,
    params::ParameterError,
    snapshot::{
        KeyIdError, Snapshot, Trade, Trades, UnknownId,
        limits::{AMOUNT, PRICE},
    },
    work::{Cache, Shared, Stage},
};

const SHOCKS: RangeInclusive<f64> = -0.9999..=10.0;
/// What an added trade's price is called where it is out of range.
pub(super) const A_PRICE: &str = "a price";
const RATINGS: RangeInclusive<f64> = 1.0..=8.0;
const POWER_RATINGS: RangeInclusive<f64> = 1.0..=5.0;

/// Why an edit does not fit a snapshot.
#[derive(Debug, thiserror::Error)]
pub(crate) enum EditError {
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    KeyId(#[from] KeyIdError),
    #[error(transparent)]
    UnknownId(#[from] UnknownId),
    #[error(
        "found {found}, expected {what} from {} to {}",
        text::number(*.range.start()),
        text::number(*.range.end())
    )]
    OutOfRange {
        found: f64,
        what: &'static str,
        range: RangeInclusive<f64>,
    },
    #[error("{account} has no such trade in {instrument}")]
    NoSuchTrade { account: String, instrument: String },
    #[error(
        "{account} has a trade in {instrument} on line {line} of several files; add the opposite trade instead"
    )]
    LineOfSeveralFiles {
        account: String,
        instrument: String,
        line: u32,
    },
    #[error("options are repriced, not shocked: name what they are on")]
    ShockedOption,
    #[error("found the model {0}, expected {models}", models = text::one_of(&Model::of_cash_accounts().map(Word::word).collect::<Vec<_>>()))]
    NoCashModel(Model),
    #[error("{account} is a {model} account, and only cash accounts can take another model")]
    NoCashAccount { account: String, model: Model },
}

impl Reason for EditError {}

fn within(what: &'static str, found: f64, range: RangeInclusive<f64>) -> Result<f64, EditError> {
    if range.contains(&found) {
        Ok(found)
    } else {
        Err(EditError::OutOfRange { found, what, range })
    }
}

impl Change {
    /// Refuses a change that does not fit the snapshot.
    pub fn check(&self, snapshot: &Snapshot) -> Result<(), EditError> {
        DataEdits::default().add(snapshot, self)
    }
}

/// The instruments that a shock names.
#[derive(Clone, Copy, Debug, PartialEq)]
enum PriceTarget {
    Instrument(InstrumentId),
    Kind(Kind),
    /// All but futures and options, which follow what they are on.
    Everything,
}

impl PriceTarget {
    /// An instrument's id wins over a kind of the same spelling.
    fn find(snapshot: &Snapshot, name: &str) -> Result<Self, EditError> {
        if name == EVERYTHING {
            return Ok(Self::Everything);
        }
        let (target, kind) = match (snapshot.find_instrument(name), Kind::from_word(name)) {
            (Ok(id), _) => (Self::Instrument(id), snapshot[id].kind),
            (Err(_), Ok(kind)) => (Self::Kind(kind), kind),
            (Err(unknown), Err(_)) => return Err(unknown.into()),
        };
        if kind == Kind::Option {
            return Err(EditError::ShockedOption);
        }
        Ok(target)
    }

    fn names(self, market: &Market, id: InstrumentId) -> bool {
        match self {
            Self::Instrument(named) => id == named,
            Self::Kind(kind) => market[id].kind == kind,
            Self::Everything => !market[id].kind.is_derivative(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct PriceEdit {
    target: PriceTarget,
    shock: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct TradeEdit {
    account: AccountId,
    instrument: InstrumentId,
    action: TradeAction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum TradeAction {
    Add {
        quantity: f64,
        price: Option<f64>,
    },
    /// Takes out the open trades from the files, or only the one on a line.
    Remove {
        line: Option<u32>,
    },
}

impl TradeEdit {
    fn removes(&self, trade: &Trade) -> bool {
        let TradeAction::Remove { line } = self.action else {
            return false;
        };
        let is_from_a_file = trade.origin != Origin::default();
        trade.instrument == self.instrument
            && is_from_a_file
            && line.is_none_or(|line| line == trade.origin.line)
    }
}

/// A what-if's changes to data, by the table that they change.
#[derive(Default)]
pub(super) struct DataEdits {
    prices: Vec<PriceEdit>,
    trades: Vec<TradeEdit>,
    ratings: Vec<RatingEdit>,
    cash: Vec<CashEdit>,
    models: BTreeMap<AccountId, Model>,
}

impl DataEdits {
    /// Checks all of a what-if's edits, those of parameters too.
    pub fn of(snapshot: &Snapshot, what_if: &WhatIf) -> Result<Self, EditError> {
        for edit in &what_if.edits {
            edit.change.check(snapshot)?;
        }
        let mut edits = Self::default();
        for change in what_if.data_changes() {
            edits.add(snapshot, change)?;
        }
        Ok(edits)
    }

    fn add(&mut self, snapshot: &Snapshot, change: &Change) -> Result<(), EditError> {
        match change {
            Change::Parameter { key, value } => {
                snapshot.check_key(key)?;
                key.check(value)?;
            }
            Change::Price { target, shock } => self.prices.push(PriceEdit {
                target: PriceTarget::find(snapshot, target)?,
                shock: within("a relative shock", *shock, SHOCKS)?,
            }),
            Change::Trade {
                account,
                instrument,
                quantity,
                price,
            } => {
                self.trades
                    .push(addition(snapshot, account, instrument, *quantity, *price)?);
            }
            Change::Remove {
                account,
                instrument,
                line,
            } => {
                self.trades
                    .push(removal(snapshot, account, instrument, *line)?);
            }
            Change::Rating { member, rating } => {
                let member = snapshot.find_member(member)?;
                within("a rating", *rating as f64, RATINGS)?;
                let rating = Rating::Cash(*rating);
                self.ratings.push(RatingEdit { member, rating });
            }
            Change::PowerRating { member, rating } => {
                let member = snapshot.find_member(member)?;
                within("a power rating", *rating as f64, POWER_RATINGS)?;
                let rating = Rating::Power(*rating);
                self.ratings.push(RatingEdit { member, rating });
            }
            Change::Collateral { account, amount } => self.cash.push(CashEdit {
                account: snapshot.find_account(account)?,
                amount: within("an amount", *amount, -AMOUNT..=AMOUNT)?,
            }),
            Change::Model { account, model } => self.migrate(snapshot, account, *model)?,
        }
        Ok(())
    }

    /// An edit of one account wins over one of all.
    fn migrate(
        &mut self,
        snapshot: &Snapshot,
        account: &str,
        model: Model,
    ) -> Result<(), EditError> {
        let is_cash = |id: &AccountId| snapshot[*id].model.segment() == Segment::Cash;
        if model.segment() != Segment::Cash {
            return Err(EditError::NoCashModel(model));
        }
        if account == EVERYTHING {
            for id in snapshot.account_ids().filter(is_cash) {
                self.models.entry(id).or_insert(model);
            }
            return Ok(());
        }
        let id = snapshot.find_account(account)?;
        if !is_cash(&id) {
            return Err(EditError::NoCashAccount {
                account: account.to_owned(),
                model: snapshot[id].model,
            });
        }
        self.models.insert(id, model);
        Ok(())
    }

    /// The house at `moment` with these edits. Tables that they leave alone are the snapshot's own.
    pub fn apply(self, snapshot: &Arc<Snapshot>, moment: Moment, cache: &Cache) -> Ledger {
        let unedited = Market::new(snapshot, moment);
        let market = if self.prices.is_empty() {
            unedited.clone()
        } else {
            cache
                .stage::<ShockedMarket>((unedited.clone(), self.prices))
                .0
                .clone()
        };
        let trades = if self.trades.is_empty() {
            snapshot.trades.clone()
        } else {
            let inputs = (unedited, Shared::new(&snapshot.trades), self.trades);
            cache.stage::<EditedTrades>(inputs).0.clone()
        };
        Ledger::new(
            market.with_models(&self.models),
            &trades,
            self.ratings,
            self.cash,
        )
    }
}

fn addition(
    snapshot: &Snapshot,
    account: &str,
    instrument: &str,
    quantity: f64,
    price: Option<f64>,
) -> Result<TradeEdit, EditError> {
    let account = snapshot.find_account(account)?;
    let instrument = snapshot.find_instrument(instrument)?;
    within("a quantity", quantity, -AMOUNT..=AMOUNT)?;
    if let Some(price) = price {
        let lowest = if snapshot[instrument].kind == Kind::Future {
            -PRICE
        } else {
            0.0
        };
        within(A_PRICE, price, lowest..=PRICE)?;
    }
    Ok(TradeEdit {
        account,
        instrument,
        action: TradeAction::Add { quantity, price },
    })
}

fn removal(
    snapshot: &Snapshot,
    account: &str,
    instrument: &str,
    line: Option<u32>,
) -> Result<TradeEdit, EditError> {
    let edit = TradeEdit {
        account: snapshot.find_account(account)?,
        instrument: snapshot.find_instrument(instrument)?,
        action: TradeAction::Remove { line },
    };
    let trades = &snapshot.trades.by_account[edit.account.index()];
    match (
        trades.iter().filter(|trade| edit.removes(trade)).count(),
        line,
    ) {
        (0, _) => Err(EditError::NoSuchTrade {
            account: account.to_owned(),
            instrument: instrument.to_owned(),
        }),
        (2.., Some(line)) => Err(EditError::LineOfSeveralFiles {
            account: account.to_owned(),
            instrument: instrument.to_owned(),
            line,
        }),
        _ => Ok(edit),
    }
}

/// A market with the day's prices moved. Futures and options follow what they are on.
struct ShockedMarket(Market);

impl Stage for ShockedMarket {
    type Inputs = (Market, Vec<PriceEdit>);

    fn compute((market, edits): &Self::Inputs, cache: &Cache) -> Self {
        let mut factors = vec![1.0; market.instrument_count()];
        for edit in edits {
            for id in market.instrument_ids() {
                if market.chain(id).any(|on| edit.target.names(market, on)) {
                    factors[id.index()] *= 1.0 + edit.shock;
                }
            }
        }
        let options = cache.stage::<Options>(market.clone());
        Self(options.shocked_market(&factors, |_| 1.0))
    }
}

/// The `trades` table with trades added on the market's day, and others taken out from that day on.
struct EditedTrades(Arc<Trades>);

impl Stage for EditedTrades {
    type Inputs = (Market, Shared<Trades>, Vec<TradeEdit>);

    fn compute((market, table, edits): &Self::Inputs, _: &Cache) -> Self {
        let mut table = Trades::clone(table);
        for edit in edits {
            let trades = &mut table.by_account[edit.account.index()];
            if let TradeAction::Add { quantity, price } = edit.action {
                let trade = Trade {
                    price,
                    date: Some(market.day()),
                    ..Trade::position(edit.instrument, quantity)
                };
                let place = trades.partition_point(|known| known.instrument <= edit.instrument);
                trades.insert(place, trade);
            }
            for trade in trades {
                if edit.removes(trade) && market.is_booked(trade) {
                    trade.removed_on = Some(market.day());
                }
            }
        }
        Self(Arc::new(table))
    }
}
