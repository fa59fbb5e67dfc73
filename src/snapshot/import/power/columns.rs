//! Which columns of a download of power prices say what.

use std::collections::BTreeSet;

use super::{
    period_source::Periods,
    titles::{place_titled, place_where, spaced},
};
use crate::{
    domain::{Auction, Currency, TimeZone, Word, text},
    snapshot::{
        Problem,
        import::{prepare::places_titled, recognise::Recogniser, units},
        read::{
            file::map_flag,
            header::{self, IGNORE, role_title},
            wide::DatedSheet,
        },
        schema::PowerPricesTable,
    },
};

/// Words that name each auction, the surest first. ENTSO-E's sequence 1 is the 12:00 auction, and 2 the 10:15 one.
/// EXAA takes part in the coupling too, so its name alone stands for its own auction.
const AUCTION_WORDS: [(Auction, &[&str]); 3] = [
    (
        Auction::Classic,
        &["sequence 2", "classic", "10:15", "10.15"],
    ),
    (
        Auction::Coupling,
        &["sequence 1", "coupling", "12:00", " mc ", "sdac"],
    ),
    (Auction::Classic, &["exaa"]),
];
const PRICE_WORDS: [&str; 8] = [
    "price", "preis", "prijs", "prix", "cena", " ár ", "mcp", "spot",
];
/// Words of prices that are no auction's result.
const OTHER_PRICE_WORDS: [&str; 9] = [
    "referen",
    "intraday",
    "imbalance",
    "ausgleich",
    "forecast",
    "prognose",
    "co2",
    "∅",
    "ø ",
];
/// What stands beside a zone's name in a title.
const FILLER_WORDS: [&str; 15] = [
    "price", "prices", "preis", "day", "ahead", "auction", "auktion", "exaa", "mc", "spot", "eur",
    "mwh", "coupling", "classic", "-",
];

// Titles, folded.
const ZONE_TITLES: [&str; 5] = [
    "pricearea",
    "deliveryarea",
    "marktgebiet",
    "mapcode",
    "marketarea",
];
const TIME_ZONE_STEMS: [&str; 4] = ["zone", "zona", "tz", "offset"];
const SEQUENCE_TITLES: [&str; 3] = ["sequence", "auction", "auktion"];
const CURRENCY_TITLES: [&str; 7] = [
    "einheit",
    "priceunit",
    "unitofmeasure",
    "uom",
    "currency",
    "wahrung",
    "unit",
];

/// How ENTSO-E marks the name of a bidding zone.
const ZONE_PREFIX: &str = "BZN|";

fn auction_in(text: &str) -> Option<Auction> {
    let text = spaced(text);
    let (auction, _) = AUCTION_WORDS
        .iter()
        .find(|(_, words)| words.iter().any(|word| text.contains(word)))?;
    Some(*auction)
}

/// The file states another auction than the user does.
#[derive(Debug, thiserror::Error)]
#[error(
    "its prices are of the auction `{stated}`, but --auction says `{given}`; leave it out, or say which column is with --map {given}=COLUMN"
)]
pub(super) struct OtherAuction {
    stated: Auction,
    given: Auction,
}

/// One column of prices.
pub(super) struct PriceColumn {
    pub place: usize,
    /// What turns its prices into those per MWh.
    factor: f64,
    /// The auction and the zone that its title states.
    auction: Option<Auction>,
    zone: Option<String>,
}

pub(super) struct PowerColumns {
    pub periods: Periods,
    pub prices: Vec<PriceColumn>,
    zone_place: Option<usize>,
    sequence_place: Option<usize>,
    currency_place: Option<usize>,
    /// The first column whose cells are time zones.
    time_zone_place: Option<usize>,
    /// What the user says, and what holds where nothing is said.
    given_zone: Option<String>,
    given_auction: Option<Auction>,
    default_zone: String,
    default_auction: Auction,
    /// The sheet has several zones, so the user's chooses among them rather than naming the only one.
    has_several_zones: bool,
}

impl PowerColumns {
    pub fn find(recogniser: &Recogniser<'_>, dated: &DatedSheet<'_>) -> Result<Self, Problem> {
        let Recogniser { name, hints, .. } = recogniser;
        let periods = Periods::find(dated);

        let candidates = match &periods {
            Periods::InTitles(labels) => labels.keys().copied().collect(),
            _ => in_base_if_any(
                dated,
                likeliest_prices(dated),
                hints.currency.unwrap_or(recogniser.house.base),
            ),
        };
        let places = chosen_places(recogniser, dated, &candidates)?;
        let has_zone_titles = !matches!(periods, Periods::InTitles(_)) && !has_mapped_prices(dated);
        let mut prices = Vec::new();
        for place in places {
            let title = recogniser
                .header
                .get(place)
                .map_or(dated.title(place), String::as_str);
            let auction = auction_in(dated.title(place)).or_else(|| auction_in(title));
            let same_auction = candidates
                .iter()
                .filter(|other| auction_in(dated.title(**other)) == auction);
            prices.push(PriceColumn {
                place,
                factor: units::to_per_mwh(&format!("{title} {}", dated.heading(place))),
                auction,
                zone: (has_zone_titles && same_auction.count() > 1).then(|| zone_in(title)),
            });
        }
        let is_zone = |title: &str| header::rank(PowerPricesTable::ZONE.schema(), title).is_some();
        let zone_place = place_where(dated, is_zone).or_else(|| place_titled(dated, &ZONE_TITLES));
        let mut zones: BTreeSet<String> = prices
            .iter()
            .filter_map(|column| column.zone.clone())
            .collect();
        zones.extend(zone_place.into_iter().flat_map(|place| {
            dated
                .rows
                .clone()
                .map(move |row| zone_name(&dated.sheet.cell(row, place).to_string()))
        }));
        zones.remove("");
        if let Some(given) = hints
            .zone
            .as_ref()
            .filter(|given| zones.len() > 1 && !zones.contains(*given))
        {
            let zones: Vec<&str> = zones.iter().map(String::as_str).collect();
            return Err(Problem::new(
                name,
                format!(
                    "has no zone `{given}`, but {}; choose one with --zone or --column",
                    text::some_of(&zones)
                ),
            ));
        }
        let around = format!(
            "{} {} {}",
            dated.preamble(),
            recogniser.sheet_name,
            recogniser.stem()
        );
        let named_zone = dated
            .titles
            .iter()
            .find(|title| title.starts_with(ZONE_PREFIX));
        let columns = Self {
            periods,
            prices,
            zone_place,
            sequence_place: place_titled(dated, &SEQUENCE_TITLES),
            currency_place: place_titled(dated, &CURRENCY_TITLES),
            time_zone_place: place_of_time_zones(dated),
            given_zone: hints.zone.clone(),
            given_auction: hints.auction,
            default_zone: named_zone.map(|title| zone_name(title)).unwrap_or_default(),
            default_auction: auction_in(&around)
                .filter(|_| spaced(&around).contains("exaa"))
                .unwrap_or(Auction::Coupling),
            has_several_zones: zones.len() > 1,
        };
        columns.check_currency(recogniser, dated)?;
        Ok(columns)
    }

    /// Power trades and margins are in the base currency, and nothing here converts them.
    fn check_currency(
        &self,
        recogniser: &Recogniser<'_>,
        dated: &DatedSheet<'_>,
    ) -> Result<(), Problem> {
        let base = recogniser.house.base;
        let headings = self.prices.iter().map(|column| {
            let title = recogniser
                .header
                .get(column.place)
                .cloned()
                .unwrap_or_default();
            format!("{title} {}", dated.heading(column.place))
        });
        let cells = self.currency_place.into_iter().flat_map(|place| {
            dated
                .rows
                .clone()
                .map(move |row| dated.sheet.cell(row, place).to_string())
        });
        let mut stated: BTreeSet<Currency> = headings
            .chain(cells)
            .filter_map(|text| units::currency(&text))
            .collect();
        if stated.is_empty() {
            stated.extend(units::currency(&dated.preamble()));
        }
        let accepted = recogniser.hints.currency.unwrap_or(base);
        match stated.into_iter().find(|currency| *currency != accepted) {
            Some(currency) => Err(Problem::new(
                recogniser.name,
                format!(
                    "its prices are in {currency}, not {accepted}; download them in {base}, or give --currency {currency} to take the figures as they are"
                ),
            )),
            None => Ok(()),
        }
    }

    /// What turns a price into that per MWh, by its title or by the unit in its row.
    pub fn factor(&self, dated: &DatedSheet<'_>, row: usize, column: &PriceColumn) -> f64 {
        let unit = self
            .currency_place
            .and_then(|place| dated.sheet.cell(row, place).text());
        column.factor.max(unit.map_or(1.0, units::to_per_mwh))
    }

    /// The zone that a column states for all times.
    pub fn time_zone(
        &self,
        recogniser: &Recogniser<'_>,
        dated: &DatedSheet<'_>,
    ) -> Result<Option<TimeZone>, Problem> {
        let Some(place) = self.time_zone_place else {
            return Ok(None);
        };
        let mut zones: Vec<TimeZone> = dated
            .rows
            .clone()
            .filter_map(|row| dated.sheet.cell(row, place).text()?.parse().ok())
            .collect();
        zones.dedup();
        let title = dated.title(place);
        match (zones.as_slice(), recogniser.hints.conventions.time_zone) {
            ([only], given) if given.is_none_or(|given| given == *only) => Ok(Some(*only)),
            ([only], _) => Err(Problem::new(
                recogniser.name,
                format!("`{title}` says that its times are in {only}; leave out --time-zone"),
            )),
            (_, Some(given)) => Ok(Some(given)),
            (_, None) => Err(Problem::new(
                recogniser.name,
                format!(
                    "`{title}` has several time zones; name the region with --time-zone, such as Europe/Vienna"
                ),
            )),
        }
    }

    /// The zone and the auction of one price; none if the user has chosen others.
    pub fn series_of(
        &self,
        dated: &DatedSheet<'_>,
        row: usize,
        column: &PriceColumn,
    ) -> Result<Option<(String, Auction)>, OtherAuction> {
        let cell = |place: usize| dated.sheet.cell(row, place).to_string();
        let stated_zone = column
            .zone
            .clone()
            .or(self.zone_place.map(|place| zone_name(&cell(place))));
        let zone = match (&self.given_zone, stated_zone) {
            (Some(given), Some(stated)) if self.has_several_zones && *given != stated => {
                return Ok(None);
            }
            (Some(given), _) => given.clone(),
            (None, stated) => stated.unwrap_or_else(|| self.default_zone.clone()),
        };
        let stated = column.auction.or_else(|| {
            let word = cell(self.sequence_place?);
            auction_in(&word).or_else(|| auction_in(&format!("sequence {word}")))
        });
        match (stated, self.given_auction) {
            (Some(stated), Some(given)) if stated != given => Err(OtherAuction { stated, given }),
            _ => Ok(Some((
                zone,
                stated
                    .or(self.given_auction)
                    .unwrap_or(self.default_auction),
            ))),
        }
    }

    /// What each column that is read stands for.
    pub fn roles(&self, dated: &DatedSheet<'_>) -> Vec<(usize, String)> {
        let mut roles = vec![(
            dated.date_place,
            PowerPricesTable::DELIVERY_DATE.name().to_owned(),
        )];
        match self.periods {
            Periods::Timed(place) => roles.push((place, "time".into())),
            Periods::Labelled(place) => roles.push((place, PowerPricesTable::HOUR.name().into())),
            Periods::InDates | Periods::InTitles(_) => {}
        }
        let others = [
            (self.zone_place, "zone"),
            (self.sequence_place, "auction"),
            (self.currency_place, "currency"),
            (self.time_zone_place, "time zone"),
            (
                place_where(dated, |title| title.starts_with(ZONE_PREFIX)),
                "zone",
            ),
        ];
        roles.extend(
            others
                .into_iter()
                .filter_map(|(place, role)| Some((place?, role.into()))),
        );
        for column in &self.prices {
            let auction = column
                .auction
                .or(self.given_auction)
                .or(Some(self.default_auction).filter(|_| self.sequence_place.is_none()));
            let role = auction.map_or("price", Word::word);
            roles.push((
                column.place,
                column
                    .zone
                    .as_ref()
                    .map_or(role.into(), |zone| format!("{role} in {zone}")),
            ));
        }
        roles
    }
}

fn place_of_time_zones(dated: &DatedSheet<'_>) -> Option<usize> {
    let is_zone = |place: usize| {
        dated
            .sheet
            .cell(dated.rows.start, place)
            .text()
            .is_some_and(|text| {
                text.len() > 2
                    && text.starts_with(char::is_alphabetic)
                    && text.parse::<TimeZone>().is_ok()
            })
    };
    let is_titled = |title: &str| {
        TIME_ZONE_STEMS
            .iter()
            .any(|stem| header::folded(title).contains(stem))
    };
    let (place, _) = dated
        .columns()
        .find(|(place, title)| is_titled(title) && is_zone(*place))?;
    Some(place)
}

/// Where the same prices stand in several currencies, those in the base are taken.
fn in_base_if_any(dated: &DatedSheet<'_>, places: Vec<usize>, base: Currency) -> Vec<usize> {
    let is_in_base = |place: &usize| units::currency(&dated.heading(*place)) == Some(base);
    let in_base: Vec<usize> = places.iter().copied().filter(is_in_base).collect();
    if in_base.is_empty() { places } else { in_base }
}

fn is_mapped_price(title: &str) -> bool {
    [
        "price",
        "close",
        Auction::Classic.word(),
        Auction::Coupling.word(),
    ]
    .into_iter()
    .any(|role| title == role_title(role))
}

fn has_mapped_prices(dated: &DatedSheet<'_>) -> bool {
    place_where(dated, is_mapped_price).is_some()
}

/// The places of the columns that hold prices, by the first test that any of them passes; else the zones under a line of prices per MWh.
fn likeliest_prices(dated: &DatedSheet<'_>) -> Vec<usize> {
    let tests: [fn(&str) -> bool; 3] = [
        |heading| {
            auction_in(heading).is_some() || (heading.contains("day") && heading.contains("ahead"))
        },
        |heading| {
            heading.contains("/mwh")
                || heading.contains("/kwh")
                || units::currency(heading).is_some()
        },
        |heading| PRICE_WORDS.iter().any(|word| heading.contains(word)),
    ];
    let possible = dated.columns().filter(|(place, title)| {
        let is_other = OTHER_PRICE_WORDS
            .iter()
            .any(|word| spaced(title).replace("/tco2", "").contains(word));
        !is_other
            && *title != role_title(IGNORE)
            && units::no_price(&dated.heading(*place)).is_none()
    });
    let mut by_test = tests.into_iter().map(|test| -> Vec<usize> {
        let passing = possible
            .clone()
            .filter(|(place, _)| test(&spaced(&dated.heading(*place))));
        passing.map(|(place, _)| place).collect()
    });
    let preamble = dated.preamble().to_lowercase();
    let are_all_prices =
        preamble.contains("/mwh") && PRICE_WORDS.iter().any(|word| preamble.contains(word));
    let zones = possible
        .clone()
        .filter(|(_, title)| are_all_prices && !title.contains(char::is_lowercase));
    by_test
        .find(|places| !places.is_empty())
        .unwrap_or_else(|| zones.map(|(place, _)| place).collect())
}

/// The columns that the user maps or names, else the likeliest.
fn chosen_places(
    recogniser: &Recogniser<'_>,
    dated: &DatedSheet<'_>,
    likeliest: &[usize],
) -> Result<Vec<usize>, Problem> {
    let refusal = |message: String| Err(Problem::new(recogniser.name, message));
    if has_mapped_prices(dated) {
        return Ok(dated
            .columns()
            .filter(|(_, title)| is_mapped_price(title))
            .map(|(place, _)| place)
            .collect());
    }
    let places = match &recogniser.hints.column {
        Some(wanted) => places_titled(&dated.titles, wanted),
        None => likeliest.to_vec(),
    };
    let mut judged = dated
        .columns()
        .filter(|(place, _)| places.is_empty() || places.contains(place));
    if let Some((title, unit)) =
        judged.find_map(|(place, title)| Some((title, units::no_price(&dated.heading(place))?)))
    {
        return refusal(format!(
            "`{title}` is in {unit}, which is no price; {} takes it all the same",
            map_flag(Auction::Coupling.word(), title)
        ));
    }
    if places.is_empty() {
        return refusal(format!(
            "found no column of power prices among {}; name it with --column",
            recogniser.header.join(", ")
        ));
    }
    Ok(places)
}

fn zone_name(text: &str) -> String {
    text.trim_start_matches(ZONE_PREFIX).into()
}

/// `Österreich [€/MWh]`, `AT Price (EUR)` and `Day Ahead Auktion (DE-LU)` each name a zone.
fn zone_in(title: &str) -> String {
    let before_unit = title.split_once('[').map_or(title, |(zone, _)| zone).trim();
    let is_filler = |word: &str| {
        let lower = word.to_lowercase();
        lower
            .split(['-', '/'])
            .all(|part| part.is_empty() || FILLER_WORDS.contains(&part))
            || units::currency(word).is_some()
    };
    let words: Vec<&str> = before_unit.split([' ', '(', ')', '_', ',']).collect();
    if !words.iter().any(|word| !word.is_empty() && is_filler(word)) {
        return zone_name(before_unit);
    }
    let kept: Vec<&str> = words.into_iter().filter(|word| !is_filler(word)).collect();
    zone_name(&kept.join(" "))
}
