//! Reading and checking the `actions` table.

use super::{
    Action, Actions,
    closes::{self, ExcessiveDividend},
    contracts,
};
use crate::{
    domain::{InstrumentId, Kind, text},
    math::Bounded,
    snapshot::{
        Prices, Product, Trades,
        ids::KnownInstruments,
        limits::SPLIT_RATIO,
        read::{Reader, TableRow},
        schema::ActionsTable,
    },
};

/// The tables that actions are checked against.
#[derive(Clone, Copy)]
pub(in crate::snapshot) struct ActionContext<'a> {
    pub instruments: KnownInstruments<'a>,
    pub products: &'a [Product],
    pub trades: &'a Trades,
}

/// Also leaves each close in `prices` in the units of its own day.
pub(in crate::snapshot) fn load(
    reader: &mut Reader<'_>,
    context: ActionContext<'_>,
    prices: &mut Prices,
) -> Actions {
    let mut actions = read_rows(reader, context.instruments);
    // Prices beyond their limit have no histories, and the load fails for that.
    if actions.by_instrument.is_empty() || prices.histories.is_empty() {
        return actions;
    }
    contracts::follow_underlyings(&mut actions, reader, context, prices);
    for (position, own) in actions.by_instrument.iter_mut().enumerate() {
        if own.is_empty() {
            continue;
        }
        if let Some(split) = first_beyond_limit(own) {
            let expected = format!(
                "splits that together change a quantity by a factor of {} at most",
                text::number(SPLIT_RATIO)
            );
            reader.refuse_number(split.origin, ActionsTable::RATIO, split.ratio, &expected);
        } else if let Err(excessive) = closes::settle(prices, position.into(), own) {
            refuse_dividend(reader, &excessive);
        }
    }
    actions
}

fn read_rows(reader: &mut Reader<'_>, instruments: KnownInstruments<'_>) -> Actions {
    let mut by_instrument: Vec<Vec<Action>> = Vec::new();
    let mut repeats = Vec::new();
    reader.rows(|row| {
        let Some((id, action)) = read_action(row, instruments) else {
            return;
        };
        by_instrument.resize(instruments.rows.len(), Vec::new());
        let own = &mut by_instrument[id.index()];
        match own.binary_search_by_key(&action.ex_date, |known| known.ex_date) {
            Ok(place) => repeats.push((id, action, own[place].origin)),
            Err(place) => own.insert(place, action),
        }
    });
    for (id, repeat, first) in repeats {
        let expected = format!(
            "one row for each instrument and ex-date; {} has one for {}",
            reader.place(first),
            repeat.ex_date
        );
        let found = &instruments.row(id).id;
        reader.refuse_id(repeat.origin, ActionsTable::INSTRUMENT, found, || expected);
    }
    Actions {
        by_instrument,
        ..Actions::default()
    }
}

fn read_action(
    row: &mut TableRow<'_, ActionsTable>,
    instruments: KnownInstruments<'_>,
) -> Option<(InstrumentId, Action)> {
    let id = instruments.ids.resolve(row, ActionsTable::INSTRUMENT)?;
    let ex_date = row.day(ActionsTable::EX_DATE)?;
    let kind = instruments.row(id).kind;
    let ratio = row.number(ActionsTable::RATIO);
    let dividend = row.number(ActionsTable::DIVIDEND);
    if kind == Kind::Bond {
        let expected = "anything but a bond, whose price is in percent of its nominal";
        row.refuse(ActionsTable::INSTRUMENT, expected);
        return None;
    }
    if ratio.is_none() && dividend.is_none() {
        // A cell that was refused has its problem already.
        if !row.has_refused_cell() {
            row.refuse(ActionsTable::RATIO, "a ratio, a dividend or both");
        }
        return None;
    }
    if kind.is_derivative() && dividend.is_some_and(|dividend| dividend > 0.0) {
        let expected = "nothing: a future or an option is adjusted by a ratio alone";
        row.refuse(ActionsTable::DIVIDEND, expected);
        return None;
    }
    let ratio = ratio.unwrap_or(1.0);
    let action = Action {
        ex_date,
        ratio,
        dividend: dividend.unwrap_or(0.0),
        prices_adjusted: row.flag(ActionsTable::PRICES_ADJUSTED),
        // This stays where there is no close before the ex-date.
        close_factor: ratio.recip(),
        origin: row.origin(),
    };
    Some((id, action))
}

/// The first action with which the units of two days are further apart than one ratio may take them.
fn first_beyond_limit(actions: &[Action]) -> Option<Action> {
    let mut shares = 1.0;
    let mut fewest = shares;
    let mut most = shares;
    for action in actions {
        shares *= action.ratio;
        fewest = shares.at_most(fewest);
        most = shares.at_least(most);
        if most / fewest > SPLIT_RATIO {
            return Some(*action);
        }
    }
    None
}

fn refuse_dividend(reader: &mut Reader<'_>, excessive: &ExcessiveDividend) {
    let action = excessive.action;
    let expected = format!(
        "a dividend under {}, the last close before {}",
        text::number(excessive.last_close),
        action.ex_date
    );
    reader.refuse_number(
        action.origin,
        ActionsTable::DIVIDEND,
        action.dividend,
        &expected,
    );
}
