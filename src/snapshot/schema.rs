//! The tables of a snapshot: their columns, types and other names.

use super::limits::{AMOUNT, PRICE};
use crate::domain::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Type {
    Text,
    /// One of a list of words; stored as its position.
    Word(&'static [&'static str]),
    /// Between two bounds.
    Number(f64, f64),
    /// A number whose percent sign is only a label, as on a bond's price.
    Price,
    /// A fraction between two bounds, which may be written as a percentage.
    Rate(f64, f64),
    Whole(i32, i32),
    Date,
    Time,
}

impl Type {
    pub fn bounds(self) -> Option<(f64, f64)> {
        match self {
            Self::Number(low, high) | Self::Rate(low, high) => Some((low, high)),
            Self::Price => Some((-PRICE, PRICE)),
            Self::Whole(low, high) => Some((low.into(), high.into())),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Need {
    Optional,
    Required,
    /// The header must be there, but a cell may be a missing value.
    Header,
}

#[derive(Debug)]
pub(crate) struct Column {
    pub name: &'static str,
    pub kind: Type,
    pub need: Need,
    /// Other headers for it, separated by spaces, the most trusted first.
    pub aliases: &'static str,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub name: &'static str,
    pub columns: &'static [Column],
}

impl Table {
    /// Market data, in which `#N/A` and its like are missing values. Anywhere else they stop the load.
    pub fn is_market_data(&self) -> bool {
        self.columns
            .iter()
            .any(|column| column.need == Need::Header)
    }
}

const fn required(name: &'static str, kind: Type, aliases: &'static str) -> Column {
    Column {
        name,
        kind,
        need: Need::Required,
        aliases,
    }
}

const fn optional(name: &'static str, kind: Type, aliases: &'static str) -> Column {
    Column {
        name,
        kind,
        need: Need::Optional,
        aliases,
    }
}

const fn observed(name: &'static str, kind: Type, aliases: &'static str) -> Column {
    Column {
        name,
        kind,
        need: Need::Header,
        aliases,
    }
}

const FLAG: Type = Type::Word(&["false", "true"]);
const SIGNED: Type = Type::Number(-AMOUNT, AMOUNT);
const UNSIGNED: Type = Type::Number(0.0, AMOUNT);
const SHARE: Type = Type::Rate(0.0, 1.0);

const ACCOUNT: Column = required(
    "account",
    Type::Text,
    "account_id konto kontonummer account_no account_number portfolio",
);
const MEMBER: Column = required(
    "member",
    Type::Text,
    "member_id clearing_member mitglied teilnehmer",
);
const INSTRUMENT: Column = required(
    "instrument",
    Type::Text,
    "instrument_id isin symbol ticker wkn security wertpapier code",
);
const DATE: Column = required(
    "date",
    Type::Date,
    "datum day tag trade_date trading_day handelstag data fecha time_period datetime timestamp",
);
const NAME: Column = optional("name", Type::Text, "bezeichnung description");
const VALID_FROM: Column = optional("valid_from", Type::Date, "gültig_ab gueltig_ab");
const SIDE: Column = optional(
    "side",
    Type::Word(Side::WORDS),
    "buy/sell buy_sell b/s seite kauf/verkauf k/v direction richtung",
);
const TRADE_ID: Column = optional("trade_id", Type::Text, "trade_no geschäftsnummer");
const TRADE_DATE: Column = optional(
    "trade_date",
    Type::Date,
    "handelstag handelsdatum schlusstag date datum",
);
const CURRENCY_TITLES: &str = "ccy währung waehrung curr";

pub(crate) static MEMBERS: Table = Table {
    name: "members",
    columns: &[
        MEMBER,
        NAME,
        optional("role", Type::Word(Role::WORDS), "rolle"),
        optional("rating", Type::Whole(1, 8), "bonität"),
        optional("power_rating", Type::Whole(1, 5), ""),
        optional("extra_surplus", Type::Rate(0.0, 5.0), ""),
        optional("issuer", Type::Text, "emittent"),
        optional("new", FLAG, "neu"),
        optional("previous_dynamic", UNSIGNED, ""),
        VALID_FROM,
    ],
};

pub(crate) static ACCOUNTS: Table = Table {
    name: "accounts",
    columns: &[
        ACCOUNT,
        MEMBER,
        required("model", Type::Word(Model::WORDS), "modell"),
        optional("category", Type::Word(Category::WORDS), "kategorie"),
        NAME,
    ],
};

pub(crate) static INSTRUMENTS: Table = Table {
    name: "instruments",
    columns: &[
        INSTRUMENT,
        NAME,
        optional("kind", Type::Word(Kind::WORDS), "type art typ"),
        optional("currency", Type::Text, CURRENCY_TITLES),
        optional(
            "multiplier",
            Type::Rate(1e-9, 1e9),
            "contract_size multiplikator kontraktgröße",
        ),
        optional("issuer", Type::Text, "emittent"),
        optional("bottom_vol", Type::Rate(0.0, 10.0), ""),
        optional("equal_to", Type::Text, ""),
        optional("absolute_to", Type::Text, ""),
        optional("coupon", Type::Rate(0.0, 0.5), "kupon"),
        optional("maturity", Type::Date, "maturity_date fälligkeit"),
        optional("frequency", Type::Whole(1, 12), "coupon_frequency"),
        optional("rating", Type::Text, ""),
        optional("category", Type::Text, "kategorie"),
        optional("product", Type::Text, "produkt"),
        optional(
            "expiry",
            Type::Date,
            "expiry_date expiration verfall verfallstag",
        ),
        optional("underlying", Type::Text, "basiswert"),
        optional(
            "strike",
            Type::Number(1e-9, PRICE),
            "strike_price basispreis",
        ),
        optional(
            "right",
            Type::Word(Right::WORDS),
            "call/put put/call c/p option_type",
        ),
        optional("style", Type::Word(Style::WORDS), "exercise_style"),
        optional("vol_class", Type::Word(VolClass::WORDS), ""),
    ],
};

pub(crate) static PRICES: Table = Table {
    name: "prices",
    columns: &[
        DATE,
        INSTRUMENT,
        observed(
            "close",
            Type::Price,
            "schlusskurs schlusspreis schluss closing_price close_price close/last zamkniecie zamknięcie clôture cierre \
             chiusura slot settlement_price settle last last_price px_last zuletzt letzter letzter_kurs dernier último \
             ultimo price kurs preis adj_close adjusted_close",
        ),
        optional(
            "volume",
            UNSIGNED,
            "stückumsatz stücke stück stuecke volumen vol wolumen",
        ),
        optional(
            "implied_vol",
            Type::Rate(0.0, 20.0),
            "implied_volatility iv",
        ),
        optional("time", Type::Time, "uhrzeit zeit"),
    ],
};

pub(crate) static FX: Table = Table {
    name: "fx",
    columns: &[
        DATE,
        required("currency", Type::Text, CURRENCY_TITLES),
        observed(
            "rate",
            Type::Number(1e-10, PRICE),
            "fx_rate exchange_rate wechselkurs kurs obs_value",
        ),
    ],
};

pub(crate) static TRADES: Table = Table {
    name: "trades",
    columns: &[
        ACCOUNT,
        INSTRUMENT,
        required(
            "quantity",
            SIGNED,
            "qty stück stueck stücke stückzahl menge anzahl position shares units nominal nominale",
        ),
        optional("price", Type::Price, "trade_price preis kurs"),
        SIDE,
        TRADE_ID,
        TRADE_DATE,
        optional("trade_time", Type::Time, "handelszeit time uhrzeit zeit"),
        optional(
            "settlement_date",
            Type::Date,
            "settle_date value_date valuta erfüllungstag",
        ),
        optional("settlement_cycle", Type::Whole(1, 2), "cycle"),
    ],
};

pub(crate) static COLLATERAL: Table = Table {
    name: "collateral",
    columns: &[
        ACCOUNT,
        required(
            "asset",
            Type::Text,
            "sicherheit instrument isin currency währung",
        ),
        required(
            "amount",
            UNSIGNED,
            "betrag quantity qty menge stück nominal",
        ),
        optional("haircut", SHARE, "abschlag"),
        optional("date", Type::Date, "datum"),
    ],
};

pub(crate) static HOLIDAYS: Table = Table {
    name: "holidays",
    columns: &[DATE, NAME],
};

pub(crate) static STRESS: Table = Table {
    name: "stress",
    columns: &[
        required("scenario", Type::Text, "szenario"),
        required("target", Type::Text, "ziel"),
        optional("shock", Type::Rate(-1.0, 10.0), "schock"),
        optional("from", Type::Date, "von"),
        optional("to", Type::Date, "bis"),
        optional("factor", Type::Word(Factor::WORDS), "faktor"),
    ],
};

const DELIVERY: Column = required(
    "delivery_date",
    Type::Date,
    "delivery_day liefertag lieferdatum date datum",
);
const MWH: Column = required("mwh", Type::Number(-1e9, 1e9), "quantity qty menge volume");
const PER_MWH: Type = Type::Number(-1e6, 1e6);
const AUCTION: Column = optional("auction", Type::Word(Auction::WORDS), "auktion");
const ZONE: Column = optional("zone", Type::Text, "bidding_zone area gebotszone");

pub(crate) static POWER_TRADES: Table = Table {
    name: "power_trades",
    columns: &[
        DELIVERY,
        ACCOUNT,
        MWH,
        required("price", PER_MWH, "preis"),
        SIDE,
        AUCTION,
        optional("trade_date", Type::Date, "handelstag handelsdatum"),
        optional("product", Type::Text, "produkt"),
        optional("value_date", Type::Date, "valuta"),
        TRADE_ID,
    ],
};

pub(crate) static POWER_PRICES: Table = Table {
    name: "power_prices",
    columns: &[
        DELIVERY,
        required("hour", Type::Whole(1, 24), "stunde"),
        observed("classic", PER_MWH, ""),
        observed("coupling", PER_MWH, ""),
        ZONE,
    ],
};

pub(crate) static POWER_ORDERS: Table = Table {
    name: "power_orders",
    columns: &[
        ACCOUNT,
        DELIVERY,
        required("product", Type::Text, "produkt"),
        MWH,
        SIDE,
        AUCTION,
        optional("limit_price", PER_MWH, "limit"),
        ZONE,
    ],
};

pub(crate) static GREEN: Table = Table {
    name: "green",
    columns: &[
        ACCOUNT,
        optional("previous_month_mwh", Type::Number(0.0, 1e9), ""),
        optional("average_value", Type::Number(0.0, 1e6), ""),
        optional("undelivered_value", UNSIGNED, ""),
        VALID_FROM,
    ],
};

const POINTS: Type = Type::Number(0.0, PRICE);
const RATIO: Type = Type::Number(1e-9, 1e9);

pub(crate) static PRODUCTS: Table = Table {
    name: "products",
    columns: &[
        required("product", Type::Text, "produkt"),
        required("underlying", Type::Text, "basiswert"),
        NAME,
        optional("class", Type::Word(ProductClass::WORDS), "klasse"),
        optional("price_scan", Type::Number(1e-9, PRICE), ""),
        optional("vol_scan", Type::Rate(0.0, 2.0), ""),
        optional("calendar_charge", POINTS, ""),
        optional("short_option_minimum", POINTS, ""),
        optional("rate", Type::Rate(-0.2, 0.9), "zins"),
        optional("dividend_yield", Type::Rate(-0.2, 0.9), "dividendenrendite"),
        optional("proxy", Type::Text, ""),
        optional("delivery_days", Type::Whole(0, 1000), ""),
        optional("delivery_charge", POINTS, ""),
        VALID_FROM,
    ],
};

pub(crate) static SPREADS: Table = Table {
    name: "spreads",
    columns: &[
        required("priority", Type::Whole(0, 1_000_000), "priorität"),
        required("product_a", Type::Text, ""),
        required("product_b", Type::Text, ""),
        required("credit", SHARE, ""),
        optional("ratio_a", RATIO, ""),
        optional("ratio_b", RATIO, ""),
        VALID_FROM,
    ],
};

pub(crate) static TABLES: &[&Table] = &[
    &MEMBERS,
    &ACCOUNTS,
    &INSTRUMENTS,
    &PRICES,
    &FX,
    &TRADES,
    &COLLATERAL,
    &HOLIDAYS,
    &STRESS,
    &POWER_TRADES,
    &POWER_PRICES,
    &POWER_ORDERS,
    &GREEN,
    &PRODUCTS,
    &SPREADS,
];

/// Other spellings of the words in cells: each word, then its synonyms.
pub(crate) const SYNONYMS: &[(&str, &str)] = &[
    ("true", "yes y 1 wahr ja x"),
    ("false", "no n 0 falsch nein"),
    ("buy", "b bought long kauf k"),
    ("sell", "s sold short verkauf v"),
    ("classic", "10:15"),
    ("coupling", "12:00 mc"),
    ("call", "c"),
    ("put", "p"),
    ("equity", "share stock aktie"),
    ("bond", "anleihe"),
    ("certificate", "zertifikat"),
    ("warrant", "optionsschein"),
    ("direct+general", "general+direct both"),
];
