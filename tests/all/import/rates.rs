//! FX rates as vendors and central banks give them. Each file has 1.25 dollars and 160 yen to the euro.

use super::*;

#[test]
fn a_central_bank_s_prices_in_its_own_currency_are_rebased() {
    for (text, own) in [
        (
            "Dátum;EUR;JPY;USD\nEgység;1;100;1\n2025.03.14.;400,00;250,00;320,00\n",
            "HUF,400",
        ),
        ("Dátum,EUR,JPY,USD\n2025-03-14,400,2.5,320\n", "HUF,400"),
        (
            "Datum|1 EUR|100 JPY|1 USD\n14.03.2025|25,000|15,625|20,000\n",
            "CZK,25",
        ),
        (
            "14.03.2025 #52\nzemě|měna|množství|kód|kurz\nEMU|euro|1|EUR|25,000\nJaponsko|jen|100|JPY|15,625\nUSA|dolar|1|USD|20,000\n",
            "CZK,25",
        ),
        (
            "data;1EUR;100JPY;1USD\n;euro;jen;dolar\n20250314;4,2000;2,6250;3,3600\n\nkod ISO;EUR;JPY;USD\nliczba jednostek;1;100;1\n",
            "PLN,4.2",
        ),
    ] {
        let importer = Importer::new().with("bank.csv", text);
        importer.takes("bank.csv");
        let mut wanted = ["JPY,160", "USD,1.25", own].map(|rate| format!("2025-03-14,{rate}"));
        wanted.sort();
        assert_eq!(importer.rows("fx"), wanted, "{text}");
    }
}

#[test]
fn the_bank_s_own_rate_is_left_out_until_its_currency_is_named() {
    let importer = Importer::new().with("bank.csv", "Date,EUR,JPY,USD\n2025-03-14,40,0.25,32\n");
    assert!(importer.takes("bank.csv").contains("--currency"));
    assert_eq!(
        importer.rows("fx"),
        ["2025-03-14,JPY,160", "2025-03-14,USD,1.25"]
    );
    importer.takes("bank.csv --currency TRY");
    assert_eq!(importer.rows("fx")[2], "2025-03-14,TRY,40");
}

#[test]
fn a_pair_or_a_series_of_the_federal_reserve_is_a_rate() {
    for (name, text) in [
        ("DEXUSEU.csv", "observation_date,DEXUSEU\n2025-03-14,1.25\n"),
        ("EURUSD=X.csv", "Date,Open,Close\n2025-03-14,1.2,1.25\n"),
        ("pairs.csv", "Date,USD/EUR\n2025-03-14,0.8\n"),
    ] {
        let importer = Importer::new().with(name, text);
        importer.takes(name);
        assert_eq!(importer.rows("fx"), ["2025-03-14,USD,1.25"], "{name}");
    }
}
