//! The sample's shares, and one each of the cash instruments that the methods treat apart.

use std::ops::Range;

use rand::{RngExt, rngs::ChaCha8Rng};

use super::{
    listings::Listing,
    market::{PathShape, Sector, SimulatedMarket, shock},
    stream,
};
use crate::{
    domain::{Kind, round_to},
    snapshot::schema::InstrumentsTable,
};

/// Each share's id, name and currency. They take the sectors in turn.
const SHARES: [(&str, &str, &str); 52] = [
    ("ALDB", "Aldern Bank", "EUR"),
    ("ALST", "Alpen Stahl", "EUR"),
    ("AUEN", "Auental Energie", "EUR"),
    ("BITW", "Bitwerk", "EUR"),
    ("BERG", "Bergquell Brauerei", "EUR"),
    ("CITI", "Cityhof Immobilien", "EUR"),
    ("DOVE", "Donauland Versicherung", "EUR"),
    ("DRAU", "Drautal Maschinen", "EUR"),
    ("ENNS", "Ennskraft", "EUR"),
    ("CHIP", "Chiplinde", "EUR"),
    ("FRUT", "Fruchtau", "EUR"),
    ("FLUG", "Flugfeld Ost", "EUR"),
    ("EISB", "Eisenau Privatbank", "EUR"),
    ("GUSS", "Gusswerk Traun", "EUR"),
    ("GASN", "Gasnetz Mitte", "EUR"),
    ("DATA", "Datenhain", "EUR"),
    ("HEIL", "Heilborn Pharma", "EUR"),
    ("HAFN", "Hafen Ybbsau", "EUR"),
    ("KRON", "Kronfeld Leben", "EUR"),
    ("KABL", "Kabelwerk Mur", "EUR"),
    ("OELW", "Oelwald Raffinerie", "EUR"),
    ("FUNK", "Funkturm Mobil", "EUR"),
    ("LODN", "Lodenhaus", "EUR"),
    ("LOGI", "Logistral", "EUR"),
    ("MERK", "Merkau Kredit", "EUR"),
    ("PAPR", "Papier Lavant", "EUR"),
    ("SOLR", "Solarau", "EUR"),
    ("OPTK", "Optikron", "EUR"),
    ("MOLK", "Molkerei Almsee", "EUR"),
    ("POST", "Postkutsch", "EUR"),
    ("RAAB", "Raabtal Bank", "EUR"),
    ("ZEMT", "Zement Karst", "EUR"),
    ("WIND", "Windkamm", "EUR"),
    ("SENS", "Sensorik Inn", "EUR"),
    ("VITA", "Vitalmed", "EUR"),
    ("SEIL", "Seilbahn Hochtor", "EUR"),
    ("TAUR", "Tauern Rück", "EUR"),
    ("ZIEG", "Ziegelhof", "EUR"),
    ("WASS", "Wasserkraft Isel", "EUR"),
    ("SOFT", "Softmark", "EUR"),
    ("ZUCK", "Zuckerfeld", "EUR"),
    ("WOHN", "Wohnring", "EUR"),
    ("HELV", "Helvane Holding", "CHF"),
    ("UHRW", "Uhrwerk Jurassa", "CHF"),
    ("NORL", "Norlys Kraft", "SEK"),
    ("QUBT", "Qubitron", "USD"),
    ("ROSN", "Rosenlab", "CHF"),
    ("THAM", "Thamesgate Estates", "GBP"),
    ("LOMB", "Lombury Assurance", "GBP"),
    ("SKOG", "Skogsbruk Vik", "SEK"),
    ("PRAI", "Prairie Fuels", "USD"),
    ("NIMB", "Nimbara Cloud", "USD"),
];

/// The positions in `SHARES` of Alpen Stahl and Chiplinde, which other listings are tied to.
const STEEL: usize = 1;
const CHIPS: usize = 9;

/// A share's beta, as a multiple of its sector's.
const RELATIVE_BETAS: Range<f64> = 0.8..1.2;
/// The logarithm of a share's last close in euros: from about 11 to 160.
const LOG_CLOSES: Range<f64> = 2.4..5.1;
/// A share's own daily volatility, at a beta of 1.
const NOISES: Range<f64> = 0.007..0.015;
/// The logarithm of a share's daily turnover in euros: from about 11 to 80 million.
const LOG_TURNOVERS: Range<f64> = 16.2..18.2;

/// The daily deviation of a second listing from the first.
const SECOND_LISTING_NOISE: f64 = 0.0015;
/// The clearing days for which the subscription right has been listed.
const RIGHT_DAYS: usize = 30;
/// The right's strike, as a share of the lowest close in that time.
const RIGHT_STRIKE: f64 = 0.85;
/// The last clearing days, on which the suspended share has no close.
const SUSPENDED_DAYS: usize = 12;
/// The clearing days since the bad tick.
const BAD_TICK_AGE: usize = 150;
/// The share with a bad tick in its history.
pub(super) const MISTYPED: &str = "GLAS";

pub(super) fn all(market: &SimulatedMarket) -> Vec<Listing> {
    let mut listings = Vec::new();
    for ((id, name, currency), sector) in SHARES.into_iter().zip(Sector::ALL.into_iter().cycle()) {
        listings.push(share(market, id, name, currency, sector));
    }
    listings.extend(related(market, &listings[STEEL], &listings[CHIPS]));
    listings.extend(special_cases(market));
    listings
}

fn share(
    market: &SimulatedMarket,
    id: &str,
    name: &str,
    currency: &'static str,
    sector: Sector,
) -> Listing {
    let mut rng = stream(market.seed, &format!("{id} terms"));
    let per_euro = market.rate(currency, 0);
    let beta = sector.beta() * rng.random_range(RELATIVE_BETAS);
    let last = per_euro * rng.random_range(LOG_CLOSES).exp();
    let noise = beta.sqrt() * rng.random_range(NOISES);
    let turnover = per_euro * rng.random_range(LOG_TURNOVERS).exp();
    let closes = market.path(
        id,
        PathShape {
            last,
            sector,
            beta,
            noise,
        },
    );
    let listing = Listing::new(id, name, Kind::Equity, closes)
        .quoted_in(currency)
        .traded(turnover);
    // Two members are listed themselves.
    match id {
        "ALDB" => listing.with(InstrumentsTable::ISSUER, "ALDERN"),
        "EISB" => listing.with(InstrumentsTable::ISSUER, "EISENAU"),
        _ => listing,
    }
}

/// Two second listings, which COH nets into their shares, and a subscription right, which moves with its share.
fn related(market: &SimulatedMarket, steel: &Listing, chips: &Listing) -> [Listing; 3] {
    let mut rng = stream(market.seed, "special");
    let in_francs = second_closes(market, steel, "CHF", &mut rng);
    let in_dollars = second_closes(market, chips, "USD", &mut rng);
    let recent = steel.path().skip(market.last_day() - RIGHT_DAYS);
    let strike = recent.fold(f64::INFINITY, f64::min) * RIGHT_STRIKE;
    let right = steel.path().map(|close| close - strike);
    [
        Listing::new("ALSZ", "Alpen Stahl (Zurich)", Kind::Equity, in_francs)
            .quoted_in("CHF")
            .with(InstrumentsTable::EQUAL_TO, &steel.id)
            .traded(2e7),
        Listing::new("CHIN", "Chiplinde (New York)", Kind::Equity, in_dollars)
            .quoted_in("USD")
            .with(InstrumentsTable::EQUAL_TO, &chips.id)
            .traded(3e7),
        Listing::new("ALSR", "Alpen Stahl right", Kind::Equity, right)
            .with(InstrumentsTable::ABSOLUTE_TO, &steel.id)
            .listed_for(RIGHT_DAYS)
            .traded(3e6),
    ]
}

/// The closes of a share in euros on an exchange that quotes it in another currency.
fn second_closes(
    market: &SimulatedMarket,
    share: &Listing,
    currency: &str,
    rng: &mut ChaCha8Rng,
) -> Vec<f64> {
    let closes = share.path().enumerate();
    closes
        .map(|(t, close)| {
            close * market.rate(currency, t) * (1.0 + SECOND_LISTING_NOISE * shock(rng))
        })
        .collect()
}

/// A new share, a thin one, one without a price, a certificate, a warrant, a suspended share, and one with a bad tick.
fn special_cases(market: &SimulatedMarket) -> [Listing; 7] {
    let new = market.path("NEUW", PathShape::new(24.0, Sector::Technology, 1.3, 0.022));
    let thin = market.path("KLEI", PathShape::new(58.0, Sector::Property, 0.4, 0.013));
    let tracker = market.path(
        "tracker",
        PathShape::new(48.0, Sector::Industry, 0.9, 0.001),
    );
    let warrant = market.path("WARR", PathShape::new(1.8, Sector::Technology, 4.5, 0.02));
    [
        Listing::new("NEUW", "Neuwerk Robotik", Kind::Equity, new)
            .listed_for(45)
            .traded(8e6),
        Listing::new("KLEI", "Kleinbahn Gurk", Kind::Equity, thin).traded(6e5),
        Listing::new(
            "ERST",
            "Erstling (not yet traded)",
            Kind::Equity,
            tracker.clone(),
        )
        .listed_for(0),
        Listing::new("CERT", "Industry tracker", Kind::Certificate, tracker)
            .listed_for(700)
            .traded(4e6),
        Listing::new("WARR", "Technology call warrant", Kind::Warrant, warrant)
            .listed_for(320)
            .traded(2e6),
        suspended(market),
        mistyped(market),
    ]
}

fn suspended(market: &SimulatedMarket) -> Listing {
    let closes = market.path("TEXT", PathShape::new(6.4, Sector::Consumer, 0.7, 0.02));
    let mut listing = Listing::new("TEXT", "Textil Rabenau", Kind::Equity, closes).traded(2e6);
    listing.closes[market.days.len() - SUSPENDED_DAYS..].fill(None);
    listing
}

/// One of its closes has the decimal mark one place too far to the right.
fn mistyped(market: &SimulatedMarket) -> Listing {
    let closes = market.path(MISTYPED, PathShape::new(31.0, Sector::Industry, 0.8, 0.011));
    let mut listing = Listing::new(MISTYPED, "Glashütte Moos", Kind::Equity, closes).traded(9e6);
    if let Some(close) = &mut listing.closes[market.last_day() - BAD_TICK_AGE] {
        *close = round_to(*close * 10.0, 1);
    }
    listing
}
