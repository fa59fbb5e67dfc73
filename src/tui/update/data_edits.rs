//! The palette's commands that edit a snapshot's data in the what-if: prices, trades, ratings, collateral and models.
//!
//! Each reads its command's words into a [`Change`], with every id written as the snapshot writes it.

use super::what_if;
use crate::{
    domain::{Kind, Model, Word, typed_number},
    engine::{Change, EVERYTHING},
    snapshot::Snapshot,
    tui::{
        command::{PaletteCommand, words},
        complaint::Complaint,
        state::App,
    },
};

/// Reads a command's words into an edit.
type ChangeReader = fn(&Snapshot, &[&str]) -> Result<Change, Complaint>;

/// Adds the edit that a command's arguments describe to the what-if.
pub(super) fn add(app: &mut App, arguments: &str, read: ChangeReader) -> Result<(), Complaint> {
    let snapshot = app.snapshot()?;
    let change = read(&snapshot, &words(arguments))?;
    change.check(&snapshot)?;
    app.confirm(format!("In the what-if: {change}"));
    what_if::edit(app, |what_if| {
        what_if.push(change);
    });
    Ok(())
}

/// `TARGET PERCENT`
pub(super) fn shock(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let [target, size] = *words else {
        return Err(Complaint::Usage(PaletteCommand::Shock));
    };
    // A target that is neither an instrument nor a kind is left for the edit's own check, which knows `*`.
    let target = match (instrument_id(snapshot, target), Kind::from_word(target)) {
        (Ok(instrument), _) => instrument,
        (_, Ok(kind)) => kind.word().into(),
        _ => target.into(),
    };
    Ok(Change::Price {
        target,
        shock: typed_number::percentage(size)?,
    })
}

/// `ACCOUNT INSTRUMENT QUANTITY [PRICE]`
pub(super) fn trade(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let (account, instrument, quantity, price) = match *words {
        [account, instrument, quantity] => (account, instrument, quantity, None),
        [account, instrument, quantity, price] => (account, instrument, quantity, Some(price)),
        _ => return Err(Complaint::Usage(PaletteCommand::Trade)),
    };
    Ok(Change::Trade {
        account: account_id(snapshot, account)?,
        instrument: instrument_id(snapshot, instrument)?,
        quantity: typed_number::number(quantity)?,
        price: price.map(typed_number::price).transpose()?,
    })
}

/// `ACCOUNT INSTRUMENT [LINE]`
pub(super) fn remove(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let (account, instrument, line) = match *words {
        [account, instrument] => (account, instrument, None),
        [account, instrument, line] => (account, instrument, Some(line)),
        _ => return Err(Complaint::Usage(PaletteCommand::Remove)),
    };
    Ok(Change::Remove {
        account: account_id(snapshot, account)?,
        instrument: instrument_id(snapshot, instrument)?,
        line: line.map(typed_number::whole).transpose()?,
    })
}

/// `MEMBER RATING`
pub(super) fn rating(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let [member, rating] = *words else {
        return Err(Complaint::Usage(PaletteCommand::Rating));
    };
    Ok(Change::Rating {
        member: member_id(snapshot, member)?,
        rating: typed_number::whole(rating)?,
    })
}

/// `MEMBER RATING`
pub(super) fn power_rating(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let [member, rating] = *words else {
        return Err(Complaint::Usage(PaletteCommand::PowerRating));
    };
    Ok(Change::PowerRating {
        member: member_id(snapshot, member)?,
        rating: typed_number::whole(rating)?,
    })
}

/// `ACCOUNT AMOUNT`
pub(super) fn collateral(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let [account, amount] = *words else {
        return Err(Complaint::Usage(PaletteCommand::Collateral));
    };
    Ok(Change::Collateral {
        account: account_id(snapshot, account)?,
        amount: typed_number::number(amount)?,
    })
}

/// `MODEL [ACCOUNT]`
pub(super) fn model(snapshot: &Snapshot, words: &[&str]) -> Result<Change, Complaint> {
    let (model, account) = match *words {
        [model] | [model, EVERYTHING] => (model, EVERYTHING.into()),
        [model, account] => (model, account_id(snapshot, account)?),
        _ => return Err(Complaint::Usage(PaletteCommand::Model)),
    };
    Ok(Change::Model {
        account,
        model: Model::from_word(model)?,
    })
}

fn account_id(snapshot: &Snapshot, typed: &str) -> Result<String, Complaint> {
    Ok(snapshot[snapshot.find_account(typed)?].id.to_string())
}

fn member_id(snapshot: &Snapshot, typed: &str) -> Result<String, Complaint> {
    Ok(snapshot[snapshot.find_member(typed)?].id.to_string())
}

fn instrument_id(snapshot: &Snapshot, typed: &str) -> Result<String, Complaint> {
    Ok(snapshot[snapshot.find_instrument(typed)?].id.to_string())
}
