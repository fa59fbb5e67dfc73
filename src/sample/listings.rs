//! The sample's instruments and their closes.

use rand::RngExt;

use super::{
    csv,
    market::{Market, SECTORS, shock},
    stream,
};
use crate::domain::{Kind, round_to};

/// Id, name and, where it is not the euro, currency. They take the sectors in turn: banks and insurers, industry,
/// energy, technology, consumer goods and health, property and transport.
const SHARES: &str = "\
ALDB Aldern Bank|ALST Alpen Stahl|AUEN Auental Energie|BITW Bitwerk|BERG Bergquell Brauerei|CITI Cityhof Immobilien|\
DOVE Donauland Versicherung|DRAU Drautal Maschinen|ENNS Ennskraft|CHIP Chiplinde|FRUT Fruchtau|FLUG Flugfeld Ost|\
EISB Eisenau Privatbank|GUSS Gusswerk Traun|GASN Gasnetz Mitte|DATA Datenhain|HEIL Heilborn Pharma|HAFN Hafen Ybbsau|\
KRON Kronfeld Leben|KABL Kabelwerk Mur|OELW Oelwald Raffinerie|FUNK Funkturm Mobil|LODN Lodenhaus|LOGI Logistral|\
MERK Merkau Kredit|PAPR Papier Lavant|SOLR Solarau|OPTK Optikron|MOLK Molkerei Almsee|POST Postkutsch|\
RAAB Raabtal Bank|ZEMT Zement Karst|WIND Windkamm|SENS Sensorik Inn|VITA Vitalmed|SEIL Seilbahn Hochtor|\
TAUR Tauern Rück|ZIEG Ziegelhof|WASS Wasserkraft Isel|SOFT Softmark|ZUCK Zuckerfeld|WOHN Wohnring|\
HELV Helvane Holding CHF|UHRW Uhrwerk Jurassa CHF|NORL Norlys Kraft SEK|QUBT Qubitron USD|ROSN Rosenlab CHF|\
THAM Thamesgate Estates GBP|LOMB Lombury Assurance GBP|SKOG Skogsbruk Vik SEK|PRAI Prairie Fuels USD|NIMB Nimbara Cloud USD";

pub(super) struct Listing {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    pub currency: &'static str,
    /// Further cells of its row in `instruments`.
    pub terms: Vec<(&'static str, String)>,
    /// By clearing day.
    pub closes: Vec<Option<f64>>,
    /// A usual day's turnover in its currency; 0 if it reports no volume.
    pub turnover: f64,
}

impl Listing {
    pub fn new(id: &str, name: &str, kind: Kind, closes: impl IntoIterator<Item = f64>) -> Self {
        let closes = closes
            .into_iter()
            .map(|close| {
                Some(round_to(
                    close,
                    if close < 2.0 && kind != Kind::Warrant {
                        4
                    } else if close < 10.0 {
                        3
                    } else {
                        2
                    },
                ))
            })
            .collect();
        Self {
            id: id.into(),
            name: name.into(),
            kind,
            currency: "EUR",
            terms: Vec::new(),
            closes,
            turnover: 0.0,
        }
    }

    pub fn with(mut self, column: &'static str, value: impl ToString) -> Self {
        self.terms.push((column, value.to_string()));
        self
    }

    /// Leaves only the closes of the last `days` days.
    pub fn listed_for(mut self, days: usize) -> Self {
        let first = self.closes.len().saturating_sub(days);
        self.closes[..first].fill(None);
        self
    }

    fn traded(self, turnover: f64) -> Self {
        Self { turnover, ..self }
    }

    pub fn path(&self) -> impl Iterator<Item = f64> {
        self.closes.iter().map(|close| close.unwrap_or(0.0))
    }
}

pub(super) fn all(market: &Market) -> Vec<Listing> {
    let mut listings: Vec<Listing> = SHARES
        .split('|')
        .enumerate()
        .map(|(at, entry)| share(market, at, entry))
        .collect();
    listings.extend(special_cases(market, &listings));
    listings.extend(super::bonds::all(market));
    listings.extend(super::derivatives::listings(market, &listings));
    listings
}

fn share(market: &Market, at: usize, entry: &'static str) -> Listing {
    let (id, name) = entry.split_at(4);
    let foreign = name.rsplit_once(' ').filter(|(_, last)| {
        super::market::CURRENCIES
            .iter()
            .any(|(code, ..)| code == last)
    });
    let (name, currency) = foreign.unwrap_or((name, "EUR"));
    let (mut rng, sector) = (stream(market.seed, &format!("{id} terms")), at % SECTORS);
    let beta = [1.25, 1.1, 0.8, 1.2, 0.5, 0.85][sector] * rng.random_range(0.8..1.2);
    let scale = market.rate(currency, 0);
    let closes = market.path(
        id,
        scale * rng.random_range(2.4_f64..5.1).exp(),
        sector,
        beta,
        beta.sqrt() * rng.random_range(0.007..0.015),
    );
    let listing = Listing {
        currency,
        ..Listing::new(id, name.trim(), Kind::Equity, closes)
    }
    .traded(scale * rng.random_range(16.2_f64..18.2).exp());
    match id {
        "ALDB" => listing.with("issuer", "ALDERN"),
        "EISB" => listing.with("issuer", "EISENAU"),
        _ => listing,
    }
}

/// One of each thing that the methods treat apart.
fn special_cases(market: &Market, shares: &[Listing]) -> Vec<Listing> {
    let (steel, chips, last) = (&shares[1], &shares[9], market.days.len() - 1);
    let mut rng = stream(market.seed, "special");
    let mut twin = |of: &Listing, currency: &str| -> Vec<f64> {
        of.path()
            .enumerate()
            .map(|(t, close)| close * market.rate(currency, t) * (1.0 + 0.0015 * shock(&mut rng)))
            .collect()
    };
    let (in_francs, in_dollars) = (twin(steel, "CHF"), twin(chips, "USD"));
    let strike = steel.path().skip(last - 30).fold(f64::INFINITY, f64::min) * 0.85;
    let index = market.path("tracker", 48.0, 1, 0.9, 0.001);
    let mut suspended = Listing::new(
        "TEXT",
        "Textil Rabenau",
        Kind::Equity,
        market.path("TEXT", 6.4, 4, 0.7, 0.02),
    )
    .traded(2e6);
    suspended.closes[last - 11..].fill(None);
    let mut mistyped = Listing::new(
        "GLAS",
        "Glashütte Moos",
        Kind::Equity,
        market.path("GLAS", 31.0, 1, 0.8, 0.011),
    )
    .traded(9e6);
    mistyped.closes[last - 150] =
        mistyped.closes[last - 150].map(|close| round_to(close * 10.0, 1));
    vec![
        Listing {
            currency: "CHF",
            ..Listing::new("ALSZ", "Alpen Stahl (Zurich)", Kind::Equity, in_francs)
        }
        .with("equal_to", &steel.id)
        .traded(2e7),
        Listing {
            currency: "USD",
            ..Listing::new("CHIN", "Chiplinde (New York)", Kind::Equity, in_dollars)
        }
        .with("equal_to", &chips.id)
        .traded(3e7),
        Listing::new(
            "ALSR",
            "Alpen Stahl right",
            Kind::Equity,
            steel.path().map(|close| close - strike),
        )
        .with("absolute_to", &steel.id)
        .listed_for(30)
        .traded(3e6),
        Listing::new(
            "NEUW",
            "Neuwerk Robotik",
            Kind::Equity,
            market.path("NEUW", 24.0, 3, 1.3, 0.022),
        )
        .listed_for(45)
        .traded(8e6),
        Listing::new(
            "KLEI",
            "Kleinbahn Gurk",
            Kind::Equity,
            market.path("KLEI", 58.0, 5, 0.4, 0.013),
        )
        .traded(6e5),
        Listing::new(
            "ERST",
            "Erstling (not yet traded)",
            Kind::Equity,
            index.clone(),
        )
        .listed_for(0),
        Listing::new("CERT", "Industry tracker", Kind::Certificate, index)
            .listed_for(700)
            .traded(4e6),
        Listing::new(
            "WARR",
            "Technology call warrant",
            Kind::Warrant,
            market.path("WARR", 1.8, 3, 4.5, 0.02),
        )
        .listed_for(320)
        .traded(2e6),
        suspended,
        mistyped,
    ]
}

pub(super) fn instruments(listings: &[Listing]) -> String {
    let mut columns: Vec<&str> = Vec::new();
    for (column, _) in listings.iter().flat_map(|listing| &listing.terms) {
        columns.extend((!columns.contains(column)).then_some(column));
    }
    let row = |listing: &Listing| {
        let term = |column: &&str| {
            listing
                .terms
                .iter()
                .find(|(name, _)| name == column)
                .map_or("", |(_, value)| value)
        };
        format!(
            "{},{},{},{},{}",
            listing.id,
            listing.name,
            listing.kind,
            listing.currency,
            columns.iter().map(term).collect::<Vec<_>>().join(",")
        )
    };
    csv(
        &format!("instrument,name,kind,currency,{}", columns.join(",")),
        listings.iter().map(row),
    )
}

pub(super) fn prices(market: &Market, listings: &[Listing]) -> String {
    /// Older volumes would only make the file larger.
    const VOLUME_DAYS: usize = 330;
    let mut rows = Vec::new();
    for listing in listings {
        let mut rng = stream(market.seed, &format!("{} volume", listing.id));
        for (t, close) in listing
            .closes
            .iter()
            .enumerate()
            .filter_map(|(t, close)| Some((t, (*close)?)))
        {
            let volume = listing.turnover / close * market.mood[t] * (0.3 * shock(&mut rng)).exp();
            let reported = listing.turnover > 0.0 && t + VOLUME_DAYS >= market.days.len();
            let volume = if reported {
                format!("{volume:.0}")
            } else {
                String::new()
            };
            rows.push((
                t,
                format!("{},{},{close},{volume}", market.days[t], listing.id),
            ));
        }
    }
    rows.sort();
    csv(
        "date,instrument,close,volume",
        rows.into_iter().map(|(_, row)| row),
    )
}
