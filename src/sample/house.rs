//! The sample's members and accounts.

use std::collections::BTreeMap;

use super::csv_file;
use crate::{
    domain::{
        Category,
        Model::{self, Coh, Derivatives, Es, Power, Rbm},
        Name,
    },
    snapshot::{
        MemoryFile,
        schema::{AccountsTable, MembersTable, columns},
    },
};

/// The rows of `members`, without their last cell.
const MEMBERS: [&str; 14] = [
    "ALD,Aldern Bank,general,2,1,,ALDERN,,,",
    "BRU,Brunnach Clearing,direct+general,1,1,,,,,",
    "COR,Corvin & Sohn,direct,4,3,,,,,Corvin",
    "COR,Corvin & Sohn,direct,6,3,,,,2025-10-01,Corvin",
    "DAN,Danuvia Securities,direct,3,2,,,,,",
    "EIS,Eisenau Privatbank,direct,5,3,,EISENAU,,,",
    "FAL,Falkenried Capital,direct,7,4,0.05,,,,Corvin",
    "GRU,Grünwerth Sparbank,general,3,2,,,,,",
    "HEL,Helvane Markets,direct,2,2,,,,,",
    "IST,Istrel Brokers,direct,8,5,,,,,",
    "JUR,Jurassa Trading,direct,4,4,,,,,",
    "KAR,Karwendt Energie,direct,3,2,,,,,",
    "NOV,Novara Direkt,direct,4,3,,,true,2025-11-17,",
    "LIM,Limmara Invest,direct,5,3,,,,,",
];
const SEGREGATED_ACCOUNT: &str = "ALD-C";

/// `paid` has the dynamic contributions that were last paid, by member.
pub(super) fn members(paid: &BTreeMap<Name, f64>) -> MemoryFile {
    let header = columns![MembersTable: MEMBER, NAME, ROLE, RATING, POWER_RATING, EXTRA_SURPLUS, ISSUER, NEW, VALID_FROM, GROUP, PREVIOUS_DYNAMIC];
    let rows = MEMBERS.map(|row| {
        let amount = row.split(',').next().and_then(|id| paid.get(id));
        format!("{row},{}", amount.map(f64::to_string).unwrap_or_default())
    });
    csv_file(&header, rows)
}

/// What an account trades.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TradingStyle {
    /// Buys and sells shares in like measure.
    Broker,
    /// Mostly buys shares.
    Buyer,
    /// Shares, bonds, certificates and warrants.
    Universal,
    /// Only bonds.
    Bonds,
    /// Futures and options whose ids start with one of these.
    Products(&'static [&'static str]),
    /// Only the pairs of related shares.
    Pairs,
}

/// An account, with what the generator needs to fill it.
pub(super) struct SampleAccount {
    /// The member's id, a dash, and a suffix that ends in `C` for a client account.
    pub id: &'static str,
    pub model: Model,
    pub style: TradingStyle,
    /// A typical trade, in thousands.
    pub ticket: f64,
    /// Collateral as a multiple of the requirement on the sample's day.
    pub cover: f64,
}

const fn account(
    id: &'static str,
    model: Model,
    style: TradingStyle,
    ticket: f64,
    cover: f64,
) -> SampleAccount {
    SampleAccount {
        id,
        model,
        style,
        ticket,
        cover,
    }
}

#[rustfmt::skip]
pub(super) const ACCOUNTS: &[SampleAccount] = &[
    account("ALD-H", Rbm, TradingStyle::Universal, 4200.0, 0.93),
    account("ALD-C", Rbm, TradingStyle::Broker, 1900.0, 1.45),
    account("BRU-H", Rbm, TradingStyle::Broker, 3600.0, 1.62),
    account("BRU-C", Rbm, TradingStyle::Universal, 2400.0, 1.21),
    account("COR-H", Rbm, TradingStyle::Buyer, 1300.0, 1.03),
    account("DAN-H", Rbm, TradingStyle::Broker, 1700.0, 1.34),
    account("EIS-H", Rbm, TradingStyle::Universal, 520.0, 1.90),
    account("FAL-H", Rbm, TradingStyle::Buyer, 800.0, 0.81),
    account("GRU-H", Rbm, TradingStyle::Universal, 1100.0, 1.12),
    account("GRU-C", Rbm, TradingStyle::Broker, 450.0, 2.40),
    account("IST-H", Rbm, TradingStyle::Broker, 210.0, 1.07),
    account("LIM-H", Rbm, TradingStyle::Buyer, 330.0, 1.28),
    account("NOV-H", Rbm, TradingStyle::Broker, 380.0, 1.75),
    account("ALD-EQ", Coh, TradingStyle::Buyer, 2100.0, 1.18),
    account("BRU-EQ", Coh, TradingStyle::Broker, 3900.0, 1.41),
    account("DAN-EQC", Coh, TradingStyle::Buyer, 900.0, 0.88),
    account("HEL-EQ", Coh, TradingStyle::Broker, 2600.0, 1.09),
    account("GRU-FI", Coh, TradingStyle::Bonds, 4500.0, 1.3),
    account("HEL-OPT", Coh, TradingStyle::Products(&["IX", "ST"]), 900.0, 1.35),
    account("BRU-DER", Derivatives, TradingStyle::Products(&["IX", "ST", "DO", "RT"]), 2600.0, 1.26),
    account("DAN-DEC", Derivatives, TradingStyle::Products(&["IX-H26-", "ST-H26-", "WH"]), 700.0, 1.08),
    account("KAR-DER", Derivatives, TradingStyle::Products(&["GS", "LN", "WH"]), 500.0, 1.6),
    account("KAR-PWR", Power, TradingStyle::Buyer, 330.0, 1.24),
    account("KAR-PWC", Power, TradingStyle::Buyer, 70.0, 0.91),
    account("JUR-PWR", Power, TradingStyle::Broker, 150.0, 1.15),
    account("LIM-PWR", Power, TradingStyle::Broker, 0.0, 1.2),
    account("JUR-ARB", Coh, TradingStyle::Pairs, 2500.0, 1.55),
    account("HEL-ES", Es, TradingStyle::Broker, 1200.0, 1.3),
];

impl SampleAccount {
    pub fn member(&self) -> &'static str {
        self.id
            .split_once('-')
            .map_or(self.id, |(member, _)| member)
    }

    fn category(&self) -> Category {
        if self.id.ends_with('C') {
            Category::Client
        } else {
            Category::House
        }
    }
}

pub(super) fn accounts() -> MemoryFile {
    let rows = ACCOUNTS.iter().map(|account| {
        format!(
            "{},{},{},{},{}",
            account.id,
            account.member(),
            account.model,
            account.category(),
            if account.id == SEGREGATED_ACCOUNT {
                "true"
            } else {
                ""
            }
        )
    });
    csv_file(
        &columns![AccountsTable: ACCOUNT, MEMBER, MODEL, CATEGORY, SEGREGATED],
        rows,
    )
}
