//! The facts of members, accounts, trades and pledges, and of what was noticed or decided about them.

use std::collections::BTreeSet;

use super::facts::Facts;
use crate::{
    domain::*,
    market::{Ledger, Market},
    snapshot::{Account, Asset, Green, Lot, MemberTerms, Pledge, Trade, schema::*},
};

/// A doubt about the calendar is dated at most this many days after the run that raises it.
const DOUBT_LEAD_DAYS: i32 = 7;

/// The tables whose lack of any row is a doubt.
const MISSED_TABLES: [&TableSchema; 4] = [
    TradesTable::SCHEMA,
    PositionsTable::SCHEMA,
    PowerTradesTable::SCHEMA,
    InstrumentsTable::SCHEMA,
];

pub(super) fn add(facts: &mut Facts, ledger: &Ledger) {
    let market = ledger.market();
    add_members(facts, ledger);
    for account in market.account_ids() {
        facts.add(
            None,
            (
                account,
                Account {
                    origin: Origin::NOWHERE,
                    ..market[account].clone()
                },
            ),
        );
        for trade in &ledger.blotter().trades.by_account[account.index()] {
            add_trade(facts, market, account, trade);
        }
        for pledge in &market.loaded.collateral[account.index()] {
            add_pledge(facts, market, account, pledge);
        }
        add_power(facts, market, account);
    }
    facts.add(None, &ledger.cash_edits);
    add_files(facts, market);
    add_confirmations(facts, market);
    for decision in market.loaded.params.decisions() {
        facts.add(
            decision.effective,
            (
                "decision",
                decision.effective,
                decision.until,
                &decision.set,
            ),
        );
    }
}

fn add_members(facts: &mut Facts, ledger: &Ledger) {
    for member in ledger.market().loaded.members.iter() {
        facts.add(None, ("member", &member.id));
        for (place, (valid_from, terms)) in member.terms.versions().enumerate() {
            // The first row's issuer holds before its day too.
            let from = valid_from.filter(|_| place > 0);
            facts.add(
                from,
                (
                    &member.id,
                    valid_from,
                    MemberTerms {
                        origin: Origin::NOWHERE,
                        ..terms.clone()
                    },
                ),
            );
        }
    }
    for (place, (from, edit)) in ledger.rating_edits.iter().enumerate() {
        facts.add(*from, (place, from, edit));
    }
}

fn add_trade(facts: &mut Facts, market: &Market, account: AccountId, trade: &Trade) {
    let Trade {
        instrument,
        quantity,
        price,
        date,
        time,
        settlement,
        cycle,
        status,
        listing,
        removed_on,
        origin,
    } = *trade;
    let held = (
        account,
        &market[instrument].id,
        quantity.to_bits(),
        price.map(f64::to_bits),
    );
    let dates = (
        date,
        time,
        settlement,
        cycle,
        listing.map(|listing| listing.day),
        removed_on,
    );
    let status = status.map(|status| std::mem::discriminant(&status));
    facts.add_hashed(
        trade.row_day(),
        ("trade", held, dates, status, origin == Origin::NOWHERE),
    );
    // Until the next list comes, this one's last day is not known.
    if let Some(listing) = listing.filter(|listing| listing.last_day < Day::LAST) {
        facts.add_hashed(listing.last_day + 1, ("list ended", held, listing.day));
    }
    add_questions(facts, market, trade.row_day(), origin, held);
}

fn add_pledge(facts: &mut Facts, market: &Market, account: AccountId, pledge: &Pledge) {
    let Pledge {
        asset,
        amount,
        haircut,
        date,
        origin,
    } = *pledge;
    let asset = match asset {
        Asset::Cash(currency) => ("cash", Name::from(currency.code())),
        Asset::Security(id) => ("security", market[id].id.clone()),
    };
    let row = (
        account,
        asset,
        amount.to_bits(),
        haircut.map(f64::to_bits),
        date,
    );
    facts.add_hashed(date, ("pledge", &row));
    add_questions(facts, market, date, origin, row);
}

fn add_power(facts: &mut Facts, market: &Market, account: AccountId) {
    let power = &market.loaded.power.accounts[account.index()];
    for lot in &power.lots {
        let row = (
            account,
            Lot {
                origin: Origin::NOWHERE,
                ..*lot
            },
        );
        facts.add(lot.traded, row);
        add_questions(facts, market, Some(lot.traded), lot.origin, row);
    }
    for (valid_from, green) in power.green.versions() {
        facts.add(
            valid_from,
            (
                account,
                valid_from,
                Green {
                    origin: Origin::NOWHERE,
                    ..*green
                },
            ),
        );
    }
}

/// A doubt about a copied row goes by the name of its file, so such a row keeps its place.
fn add_questions(
    facts: &mut Facts,
    market: &Market,
    from: Option<Day>,
    origin: Origin,
    row: impl std::fmt::Debug,
) {
    let questions = market.row_questions(origin);
    if !questions.is_empty() {
        facts.add(from, (row, questions, market.place(origin)));
    }
}

/// Which tables have rows, and what was said of the files, but not in which words: those count rows.
fn add_files(facts: &mut Facts, market: &Market) {
    let filled = market.files().iter().filter(|file| file.rows > 0);
    let mut tables: BTreeSet<&str> = filled.map(|file| file.table).collect();
    tables.retain(|table| MISSED_TABLES.iter().any(|missed| missed.name == *table));
    facts.add(None, ("tables", tables));
    let notices = market.file_notices().iter().map(|notice| {
        let subject = match notice.subject {
            Subject::Instrument(id) => market[id].id.to_string(),
            Subject::Line(_) => String::new(),
            other => format!("{other:?}"),
        };
        format!("{:?}", (notice.code, subject, &notice.file))
    });
    facts.add(None, ("notices", notices.collect::<BTreeSet<String>>()));
}

/// A doubt about a power trade has the date of its delivery.
fn add_confirmations(facts: &mut Facts, market: &Market) {
    let lots = market
        .loaded
        .power
        .accounts
        .iter()
        .flat_map(|account| &account.lots);
    let lead_days = lots
        .map(|lot| lot.delivery - lot.traded)
        .fold(DOUBT_LEAD_DAYS, i32::max);
    for (code, subject, date) in market.loaded.confirmed.all() {
        facts.add(date - lead_days, ("confirmed", code, subject, date));
    }
}
