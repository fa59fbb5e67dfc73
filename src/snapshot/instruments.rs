//! The `instruments` table.

use std::collections::BTreeMap;

use super::{
    blank_terms::BlankTerms,
    ids::{self, IdIndex},
    links::{self, WrittenLinks},
    prices,
    read::{Reader, TableRow},
    schema::{InstrumentsTable, PricesTable, SnapshotTable},
};
use crate::{
    domain::{
        Currency, Day, InstrumentId, Kind, Name, Notice, NoticeCode, Origin, ProductId, Right,
        Style, Subject, VolClass,
    },
    math::bond::Bond,
};

/// A bond's price is in percent of its nominal.
const BOND_MULTIPLIER: f64 = 0.01;
const MONTHS_PER_YEAR: i32 = 12;

/// What is asked of every position's instrument. Those of a whole house fit into the processor's cache; its rows do not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    pub kind: Kind,
    pub has_relation: bool,
    pub has_issuer: bool,
}

impl Outline {
    pub(super) fn of(instrument: &Instrument) -> Self {
        Self {
            kind: instrument.kind,
            has_relation: instrument.relation.is_some(),
            has_issuer: instrument.issuer.is_some(),
        }
    }
}

/// One row of `instruments`. [`InstrumentsTable`] says what each field means.
#[derive(Clone, Debug)]
pub(crate) struct Instrument {
    pub id: Name,
    pub name: Option<Name>,
    pub kind: Kind,
    pub currency: Currency,
    pub multiplier: f64,
    pub issuer: Option<Name>,
    pub bottom_vol: Option<f64>,
    pub relation: Option<Relation>,
    /// The payments of a bond that has both a coupon and a maturity.
    pub bond: Option<Bond>,
    pub rating: Option<Name>,
    pub category: Option<Name>,
    /// The product of a future or an option, if `products` has it.
    pub product: Option<ProductId>,
    /// That product as the row names it.
    pub(super) product_name: Option<Name>,
    pub expiry: Option<Day>,
    pub underlying: Option<InstrumentId>,
    pub option: Option<OptionTerms>,
    pub origin: Origin,
}

/// What only an option has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OptionTerms {
    pub strike: f64,
    pub right: Right,
    pub style: Style,
    pub vol_class: VolClass,
}

/// How COH ties an instrument to a primary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    /// It nets into the primary, one for one.
    EqualTo(InstrumentId),
    /// It moves by the same amount of money as the primary.
    AbsoluteTo(InstrumentId),
}

impl Relation {
    pub fn primary(self) -> InstrumentId {
        let (Self::EqualTo(primary) | Self::AbsoluteTo(primary)) = self;
        primary
    }
}

impl Instrument {
    /// What an id in `prices` is taken for when there is no `instruments` table.
    fn equity(id: Name, currency: Currency) -> Self {
        Self {
            id,
            name: None,
            kind: Kind::Equity,
            currency,
            multiplier: 1.0,
            issuer: None,
            bottom_vol: None,
            relation: None,
            bond: None,
            rating: None,
            category: None,
            product: None,
            product_name: None,
            expiry: None,
            underlying: None,
            option: None,
            origin: Origin::NOWHERE,
        }
    }

    /// The id, followed by the name if there is one.
    pub fn label(&self) -> String {
        match &self.name {
            Some(name) => format!("{} {name}", self.id),
            None => self.id.to_string(),
        }
    }
}

/// The instruments in order of id, and their index. They get their products later.
pub(super) fn load(
    reader: &mut Reader<'_>,
    base: Currency,
) -> (Vec<Instrument>, IdIndex<InstrumentId>) {
    if !reader.has(InstrumentsTable::SCHEMA) {
        let priced = prices::instrument_ids(reader);
        let ids = IdIndex::new(reader, PricesTable::SCHEMA, priced.iter());
        let equities = priced.into_iter().map(|id| Instrument::equity(id, base));
        return (equities.collect(), ids);
    }
    let mut rows = BTreeMap::<Name, (Instrument, WrittenLinks)>::new();
    let mut blank_terms = BlankTerms::default();
    reader.rows(|row| {
        let Some(instrument) = read_instrument(row, base) else {
            return;
        };
        blank_terms.visit(row, &instrument);
        let id = instrument.id.clone();
        if let Some((earlier, _)) = rows.insert(id, (instrument, WrittenLinks::read(row))) {
            row.refuse(
                InstrumentsTable::INSTRUMENT,
                &ids::unique(earlier.origin.line),
            );
        }
    });
    let ids = IdIndex::new(reader, InstrumentsTable::SCHEMA, rows.keys());
    let (mut instruments, written_links): (Vec<_>, Vec<_>) = rows.into_values().unzip();
    blank_terms.question(reader, &ids);
    links::resolve(reader, &ids, &mut instruments, &written_links);
    for (position, instrument) in instruments.iter().enumerate() {
        if let Some(notice) = doubt_isin(&instrument.id) {
            reader
                .notices
                .push(notice.about(Subject::Instrument(position.into())));
        }
    }
    (instruments, ids)
}

fn read_instrument(row: &mut TableRow<'_, InstrumentsTable>, base: Currency) -> Option<Instrument> {
    let id = row.name(InstrumentsTable::INSTRUMENT)?;
    let currency = row.currency(InstrumentsTable::CURRENCY).unwrap_or(base);
    let kind = row.word(InstrumentsTable::KIND).unwrap_or(Kind::Equity);
    let usual_multiplier = if kind == Kind::Bond {
        BOND_MULTIPLIER
    } else {
        1.0
    };
    let mut instrument = Instrument {
        name: row.name(InstrumentsTable::NAME),
        kind,
        multiplier: row
            .number(InstrumentsTable::MULTIPLIER)
            .unwrap_or(usual_multiplier),
        issuer: row.name(InstrumentsTable::ISSUER),
        bottom_vol: row.number(InstrumentsTable::BOTTOM_VOL),
        rating: row.name(InstrumentsTable::RATING),
        category: row.name(InstrumentsTable::CATEGORY),
        origin: row.origin(),
        ..Instrument::equity(id, currency)
    };
    if kind == Kind::Bond {
        instrument.bond = read_bond(row);
    }
    if kind.is_derivative() {
        instrument.product_name = row.name(InstrumentsTable::PRODUCT);
        instrument.expiry = row.day(InstrumentsTable::EXPIRY);
    }
    if kind == Kind::Option {
        instrument.option = read_option(row);
    }
    Some(instrument)
}

fn read_option(row: &mut TableRow<'_, InstrumentsTable>) -> Option<OptionTerms> {
    const NEEDED: &str = "a value: an option needs a strike, a right and an expiry";
    if row.day(InstrumentsTable::EXPIRY).is_none() {
        row.refuse(InstrumentsTable::EXPIRY, NEEDED);
    }
    let strike = row.number(InstrumentsTable::STRIKE);
    if strike.is_none() {
        row.refuse(InstrumentsTable::STRIKE, NEEDED);
    }
    let right = row.word(InstrumentsTable::RIGHT);
    if right.is_none() {
        row.refuse(InstrumentsTable::RIGHT, NEEDED);
    }
    Some(OptionTerms {
        strike: strike?,
        right: right?,
        style: row.word(InstrumentsTable::STYLE).unwrap_or(Style::European),
        vol_class: row
            .word(InstrumentsTable::VOL_CLASS)
            .unwrap_or(VolClass::Medium),
    })
}

fn read_bond(row: &mut TableRow<'_, InstrumentsTable>) -> Option<Bond> {
    let frequency = row.whole(InstrumentsTable::FREQUENCY).unwrap_or(1);
    if MONTHS_PER_YEAR % frequency != 0 {
        row.refuse(
            InstrumentsTable::FREQUENCY,
            "1, 2, 3, 4, 6 or 12 coupons a year",
        );
        return None;
    }
    Some(Bond {
        coupon: row.number(InstrumentsTable::COUPON)?,
        maturity: row.day(InstrumentsTable::MATURITY)?,
        frequency,
    })
}

/// A notice if the id would be an ISIN but for its check digit.
fn doubt_isin(id: &str) -> Option<Notice> {
    let Err(isin::Error::IncorrectCheckDigit { expected, .. }) = isin::parse(id) else {
        return None;
    };
    let expected = char::from(expected);
    let message = format!("{id} looks like an ISIN, but its check digit should be {expected}");
    Some(Notice::new(NoticeCode::IsinCheckDigit, message))
}
