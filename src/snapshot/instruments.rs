//! The `instruments` table.

use std::collections::BTreeMap;

use super::{
    Problem,
    ids::{self, Ids},
    read::{Reader, Row},
    schema,
};
use crate::{domain::*, math::bond::Bond};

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
    /// Of a bond that has both a coupon and a maturity.
    pub bond: Option<Bond>,
    pub rating: Option<Name>,
    pub category: Option<Name>,
    pub product: Option<ProductId>,
    pub(super) product_name: Option<Name>,
    pub expiry: Option<Day>,
    pub underlying: Option<InstrumentId>,
    pub option: Option<OptionTerms>,
    pub origin: Origin,
}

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
    EqualTo(InstrumentId),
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
    pub(super) fn equity(id: Name, currency: Currency) -> Self {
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
            origin: Origin::default(),
        }
    }

    /// The id, followed by the name if there is one.
    pub fn label(&self) -> String {
        self.name
            .as_ref()
            .map_or_else(|| self.id.to_string(), |name| format!("{} {name}", self.id))
    }
}

/// The columns that name another instrument, which may stand further down.
const REFERENCES: [&str; 3] = ["equal_to", "absolute_to", "underlying"];

pub(super) fn load(reader: &mut Reader<'_>, base: Currency) -> Vec<Instrument> {
    let mut rows = BTreeMap::new();
    reader.rows(&schema::INSTRUMENTS, |row| {
        let Some(instrument) = read(row, base) else {
            return;
        };
        if let Some((first, _)) = rows.insert(
            instrument.id.clone(),
            (instrument, REFERENCES.map(|column| row.name(column))),
        ) {
            row.refuse::<()>("instrument", &ids::unique(first.origin.line));
        }
    });
    let (mut instruments, references): (Vec<Instrument>, Vec<_>) = rows.into_values().unzip();
    let ids = Ids::new(
        reader,
        &schema::INSTRUMENTS,
        instruments.iter().map(|instrument| &instrument.id),
    );
    for (at, named) in references.iter().enumerate() {
        for (column, name) in REFERENCES.into_iter().zip(named) {
            // What a warrant or a certificate is on plays no part, and need not be in the table.
            let Some(name) = name
                .as_ref()
                .filter(|_| column != "underlying" || instruments[at].kind.is_derivative())
            else {
                continue;
            };
            let linked = ids.get(name).ok_or(None).and_then(|target: InstrumentId| {
                let related = references[target.index()][..2]
                    .iter()
                    .flatten()
                    .any(|primary| primary != name);
                link(&mut instruments, at, column, target, related).map_err(Some)
            });
            if let Err(expected) = linked {
                let origin = instruments[at].origin;
                let file = &reader.files[origin.file as usize].name;
                let expected = || expected.map_or_else(|| ids.expected(name), str::to_owned);
                reader
                    .problems
                    .push_with(|| Problem::cell(file, origin.line, column, name, &expected()));
            }
        }
    }
    reader.notices.extend(
        instruments
            .iter()
            .enumerate()
            .filter_map(|(at, instrument)| doubt_isin(at.into(), instrument)),
    );
    instruments
}

fn read(row: &mut Row<'_>, base: Currency) -> Option<Instrument> {
    let kind = row.word("kind").unwrap_or(Kind::Equity);
    Some(Instrument {
        id: row.name("instrument")?,
        name: row.name("name"),
        kind,
        currency: row.currency("currency").unwrap_or(base),
        multiplier: row
            .number("multiplier")
            .unwrap_or(if kind == Kind::Bond { 0.01 } else { 1.0 }),
        issuer: row.name("issuer"),
        bottom_vol: row.number("bottom_vol"),
        relation: None,
        bond: if kind == Kind::Bond { bond(row) } else { None },
        rating: row.name("rating"),
        category: row.name("category"),
        product: None,
        product_name: row.name("product").filter(|_| kind.is_derivative()),
        expiry: row.day("expiry").filter(|_| kind.is_derivative()),
        underlying: None,
        option: if kind == Kind::Option {
            option(row)
        } else {
            None
        },
        origin: row.origin(),
    })
}

fn option(row: &mut Row<'_>) -> Option<OptionTerms> {
    let needed = "a value: an option needs a strike, a right and an expiry";
    row.day("expiry").or_else(|| row.refuse("expiry", needed));
    let (strike, right) = (
        row.number("strike")
            .or_else(|| row.refuse("strike", needed)),
        row.word("right").or_else(|| row.refuse("right", needed)),
    );
    Some(OptionTerms {
        strike: strike?,
        right: right?,
        style: row.word("style").unwrap_or(Style::European),
        vol_class: row.word("vol_class").unwrap_or(VolClass::Medium),
    })
}

fn bond(row: &mut Row<'_>) -> Option<Bond> {
    let frequency = row.whole("frequency").unwrap_or(1);
    if 12 % frequency != 0 {
        return row.refuse("frequency", "1, 2, 3, 4, 6 or 12 coupons a year");
    }
    Some(Bond {
        coupon: row.number("coupon")?,
        maturity: row.day("maturity")?,
        frequency,
    })
}

/// Ties one instrument to another, or says what was expected instead.
fn link(
    all: &mut [Instrument],
    at: usize,
    column: &str,
    target: InstrumentId,
    target_is_related: bool,
) -> Result<(), &'static str> {
    let target_kind = all[target.index()].kind;
    let instrument = &mut all[at];
    if column == "underlying" {
        let sound = target_kind != Kind::Option && target.index() != at;
        instrument.underlying = Some(target).filter(|_| sound);
        return if sound {
            Ok(())
        } else {
            Err("another instrument, and not an option")
        };
    }
    if target.index() == at {
        // Lists often name each primary as its own.
        return Ok(());
    }
    if instrument.relation.is_some() {
        return Err("nothing, since the row has equal_to");
    }
    if target_is_related {
        return Err("a primary, which has no equal_to or absolute_to itself");
    }
    if instrument.kind.is_derivative()
        || target_kind.is_derivative()
        || (instrument.kind == Kind::Bond) != (target_kind == Kind::Bond)
    {
        return Err("a relation between two bonds, or between two other cash instruments");
    }
    instrument.relation = Some(if column == "equal_to" {
        Relation::EqualTo(target)
    } else {
        Relation::AbsoluteTo(target)
    });
    Ok(())
}

fn doubt_isin(id: InstrumentId, instrument: &Instrument) -> Option<Notice> {
    let Err(isin::Error::IncorrectCheckDigit { expected, .. }) = isin::parse(&instrument.id) else {
        return None;
    };
    let message = format!(
        "{} looks like an ISIN, but its check digit should be {}",
        instrument.id,
        char::from(expected)
    );
    Some(Notice::new(NoticeCode::IsinCheckDigit, message).about(Subject::Instrument(id)))
}
