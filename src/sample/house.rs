//! The sample's members and accounts.

use super::csv;
use crate::domain::Model::{self, *};

pub(super) fn members() -> String {
    let rows = [
        "ALD,Aldern Bank,general,2,1,,ALDERN,,2400000,",
        "BRU,Brunnach Clearing,direct+general,1,1,,,,3100000,",
        "COR,Corvin & Sohn,direct,4,3,,,,620000,",
        "COR,Corvin & Sohn,direct,6,3,,,,620000,2025-10-01",
        "DAN,Danuvia Securities,direct,3,2,,,,900000,",
        "EIS,Eisenau Privatbank,direct,5,3,,EISENAU,,240000,",
        "FAL,Falkenried Capital,direct,7,4,0.05,,,380000,",
        "GRU,Grünwerth Sparbank,general,3,2,,,,700000,",
        "HEL,Helvane Markets,direct,2,2,,,,0,",
        "IST,Istrel Brokers,direct,8,5,,,,90000,",
        "JUR,Jurassa Trading,direct,4,4,,,,0,",
        "KAR,Karwendt Energie,direct,3,2,,,,0,",
        "NOV,Novara Direkt,direct,4,3,,,true,,2025-11-17",
        "LIM,Limmara Invest,direct,5,3,,,,150000,",
    ];
    csv(
        "member,name,role,rating,power_rating,extra_surplus,issuer,new,previous_dynamic,valid_from",
        rows.map(String::from),
    )
}

/// What an account trades.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Buys and sells shares in like measure.
    Broker,
    /// Mostly buys shares.
    Buyer,
    /// Shares, bonds, certificates and warrants.
    Universal,
    Bonds,
    /// Futures and options whose ids start with one of these.
    Products(&'static [&'static str]),
    /// Only the pairs of related shares.
    Pairs,
}

pub(super) struct Account {
    /// The member's id, a dash, and a suffix that ends in `C` for a client account.
    pub id: &'static str,
    pub model: Model,
    pub style: Style,
    /// A typical trade, in thousands.
    pub ticket: f64,
    /// Collateral as a multiple of the requirement on the sample's day.
    pub cover: f64,
}

const fn account(id: &'static str, model: Model, style: Style, ticket: f64, cover: f64) -> Account {
    Account {
        id,
        model,
        style,
        ticket,
        cover,
    }
}

pub(super) const ACCOUNTS: &[Account] = &[
    account("ALD-H", Rbm, Style::Universal, 4200.0, 0.93),
    account("ALD-C", Rbm, Style::Broker, 1900.0, 1.45),
    account("BRU-H", Rbm, Style::Broker, 3600.0, 1.62),
    account("BRU-C", Rbm, Style::Universal, 2400.0, 1.21),
    account("COR-H", Rbm, Style::Buyer, 1300.0, 1.03),
    account("DAN-H", Rbm, Style::Broker, 1700.0, 1.34),
    account("EIS-H", Rbm, Style::Universal, 520.0, 1.90),
    account("FAL-H", Rbm, Style::Buyer, 800.0, 0.81),
    account("GRU-H", Rbm, Style::Universal, 1100.0, 1.12),
    account("GRU-C", Rbm, Style::Broker, 450.0, 2.40),
    account("IST-H", Rbm, Style::Broker, 210.0, 1.07),
    account("LIM-H", Rbm, Style::Buyer, 330.0, 1.28),
    account("NOV-H", Rbm, Style::Broker, 380.0, 1.75),
    account("ALD-EQ", Coh, Style::Buyer, 2100.0, 1.18),
    account("BRU-EQ", Coh, Style::Broker, 3900.0, 1.41),
    account("DAN-EQC", Coh, Style::Buyer, 900.0, 0.88),
    account("HEL-EQ", Coh, Style::Broker, 2600.0, 1.09),
    account("GRU-FI", Coh, Style::Bonds, 4500.0, 1.3),
    account("HEL-OPT", Coh, Style::Products(&["IX", "ST"]), 900.0, 1.35),
    account(
        "BRU-DER",
        Derivatives,
        Style::Products(&["IX", "ST", "DO", "RT"]),
        2600.0,
        1.26,
    ),
    account(
        "DAN-DEC",
        Derivatives,
        Style::Products(&["IX-H26-", "ST-H26-", "WH"]),
        700.0,
        1.08,
    ),
    account(
        "KAR-DER",
        Derivatives,
        Style::Products(&["GS", "LN", "WH"]),
        500.0,
        1.6,
    ),
    account("KAR-PWR", Power, Style::Buyer, 330.0, 1.24),
    account("KAR-PWC", Power, Style::Buyer, 70.0, 0.91),
    account("JUR-PWR", Power, Style::Broker, 150.0, 1.15),
    account("LIM-PWR", Power, Style::Broker, 0.0, 1.2),
    account("JUR-ARB", Coh, Style::Pairs, 2500.0, 1.55),
];

pub(super) fn accounts() -> String {
    let category = |account: &Account| {
        if account.id.ends_with('C') {
            "client"
        } else {
            "house"
        }
    };
    let rows = ACCOUNTS.iter().map(|account| {
        format!(
            "{},{},{},{}",
            account.id,
            &account.id[..3],
            account.model,
            category(account)
        )
    });
    csv("account,member,model,category", rows)
}
