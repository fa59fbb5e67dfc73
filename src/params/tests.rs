//! Reading, refusing and stepping parameters.

use toml::Value;

use super::*;

/// The built-in parameters with some `KEY=VALUE` settings.
pub(crate) fn with(settings: &[&str]) -> Overrides {
    let mut overrides = Overrides::default();
    for setting in settings {
        let (key, value) = Key::read_setting(setting).unwrap();
        overrides.set(key, value);
    }
    overrides
}

#[test]
fn every_default_is_in_range_legal_and_has_a_typed_field() {
    assert!(specs().len() > 60, "the table of parameters did not parse");
    for key in Key::general() {
        if let Some(default) = &key.spec().default {
            assert_eq!(key.check(default).as_ref(), Ok(default), "{key}");
            assert_eq!(key.legal_warning(default), None);
        }
    }
    assert_eq!(
        Overrides::default().typed().unwrap().pamp.equity.lookbacks,
        [253, 600]
    );
}

#[test]
fn values_are_toml_a_bare_word_or_a_percentage() {
    let params = with(&[
        "pamp.equity.confidence=99.5%",
        "rbm.buffer=0,3",
        "rbm.threshold_rule=Higher",
        "rbm.threshold_amount=1,500,000",
        "pamp.equity.lookbacks=120, 1000",
        "pamp.instrument.BRK.B.exclude=[2019-02-01]",
        "pamp.instrument.\"007\".floor=0.4",
    ]);
    let params = params.typed().unwrap();
    assert_eq!(
        (params.pamp.equity.confidence, params.rbm.buffer),
        (0.995, 0.3)
    );
    assert_eq!(
        (params.rbm.threshold_rule, params.rbm.threshold_amount),
        (ThresholdRule::Higher, 1_500_000.0)
    );
    assert_eq!(params.pamp.equity.lookbacks, [120, 1000]);
    assert_eq!(
        params.pamp.instrument["BRK.B"].exclude[0].to_string(),
        "2019-02-01"
    );
    assert_eq!(params.pamp.instrument["007"].floor, Some(0.4));
}

#[test]
fn refusals_name_the_nearest_key_or_the_range() {
    let error = |setting: &str| Key::read_setting(setting).unwrap_err().to_string();
    assert!(error("pamp.equity.confidense=0.99").contains("`pamp.equity.confidence`"));
    assert!(error("pamp.equity.confidence=99").contains("50% to 99.99%"));
    assert!(error("pamp.equity.holding_days=2.5").contains("whole number"));
    assert!(error("coh.lambda=nan").contains("0.5 to 0.9999"));
    assert!(error("rbm.rating_surplus=[0.1]").contains("8 values"));
    assert!(error("rbm.buffer=unset").contains("expected"));
    assert!(error("rbm.threshold_amount=50.000").contains("50000"));
    assert!(
        error("pamp.equity.extra_sets=[{lookback=1,holding_days=2,confidence=0.99}]")
            .contains("lookback")
    );
}

#[test]
fn legal_limits_warn_with_their_article() {
    for (setting, article) in [
        ("pamp.equity.confidence=0.975", "article 24"),
        ("pamp.equity.lookbacks=[100,200]", "article 25"),
        ("pamp.bond.holding_days=1", "article 26"),
        ("coh.max_offset=0.9", "article 27"),
        ("rbm.buffer=0", "article 28"),
    ] {
        assert!(
            with(&[setting]).legal_warnings()[0]
                .message
                .contains(article)
        );
    }
    assert_eq!(
        with(&["pamp.equity.lookbacks=[120,1000]"]).legal_warnings(),
        []
    );
}

#[test]
fn typed_percentages_and_steps_give_round_values() {
    let key = Key::parse("pamp.equity.confidence").unwrap();
    for text in ["99.5%", "99,5", "99.5", "0.995", " 99,5 % "] {
        assert_eq!(key.read_typed(text), Ok(Value::Float(0.995)), "{text}");
    }
    let stepped = (0..5).fold(Value::Float(0.99), |value, _| {
        key.step(Some(&value), 1).unwrap()
    });
    assert_eq!(stepped, Value::Float(0.995));
    let floor = Key::parse("pamp.equity.floor").unwrap();
    assert_eq!(
        ["7", "0.07", "1"].map(|text| floor.read_typed(text).unwrap()),
        [0.07, 0.07, 0.01].map(Value::Float)
    );
}

#[test]
fn a_typed_price_is_neither_ambiguous_nor_a_percentage() {
    let key = Key::parse("derivatives.product.X.price_scan").unwrap();
    let error = |text: &str| key.read(text).unwrap_err().to_string();
    assert!(error("1,750").ends_with("could be a decimal or thousands; write 1.750 or 1750"));
    assert!(error("10%").ends_with("expected a price (points), not a percentage"));
    assert_eq!(key.read("1.750"), Ok(Value::Float(1.75)));
}

#[test]
fn a_list_that_shows_a_cut_number_is_refused() {
    const CUT: &str = "cut at a comma or a space; write numbers like 50000 or 0.05";
    const RATE: &str =
        "`2,5%` could be one rate or two; write 2.5% for one, or put a space after the comma";
    for (key, values, advice) in [
        ("rbm.threshold_amount", "50,000", CUT),
        ("rbm.threshold_amount", "25,050,500", CUT),
        ("rbm.threshold_amount", "1,000.50", CUT),
        ("rbm.buffer", "0,05", CUT),
        ("rbm.buffer", "0,05%", CUT),
        ("rbm.buffer", "2,5%,20%", RATE),
        ("rbm.buffer", "1%,2,5%", RATE),
        ("pamp.equity.lookbacks", "[253],[2,000]", CUT),
    ] {
        let key = Key::parse(key).unwrap();
        for read in [Key::read_values, Key::read_typed_values] {
            let error = read(&key, values).unwrap_err().to_string();
            assert!(error.ends_with(advice), "{values}: {error}");
        }
    }
    for (setting, advice) in [
        ("pamp.equity.lookbacks=2,050", CUT),
        ("pamp.equity.lookbacks=2 050", CUT),
        ("power.risk_premium=0,0,2,5%,10%", RATE),
    ] {
        let error = Key::read_setting(setting).unwrap_err().to_string();
        assert!(error.ends_with(advice), "{setting}: {error}");
    }
}

#[test]
fn in_a_list_a_comma_always_separates() {
    for (key, values, meant) in [
        (
            "rbm.threshold_amount",
            "100,200,300",
            "[100.0, 200.0, 300.0]",
        ),
        ("rbm.threshold_amount", "0,50 000,", "[0.0, 50000.0]"),
        ("rbm.buffer", "0.99,0.995", "[0.99, 0.995]"),
        ("rbm.buffer", "0,5%,20%", "[0.0, 0.05, 0.2]"),
        ("rbm.buffer", "2, 5%", "[2.0, 0.05]"),
        (
            "pamp.equity.lookbacks",
            "[20,40],[300]",
            "[[20, 40], [300]]",
        ),
        ("derivatives.product.X.proxy", "007,é", r#"["007", "é"]"#),
    ] {
        let read = Key::parse(key).unwrap().read_values(values).unwrap();
        assert_eq!(Value::Array(read), meant.parse().unwrap(), "{values}");
    }
    let lookbacks = Key::parse("pamp.equity.lookbacks").unwrap();
    for (typed, meant) in [("253,600", [253, 600]), ("2,500", [2, 500])] {
        assert_eq!(lookbacks.read_typed(typed), Ok(meant.to_vec().into()));
    }
}

#[test]
fn an_extra_set_has_the_legal_limits_of_its_section() {
    let sets = with(&["pamp.bond.extra_sets=[{lookback=300,holding_days=2,confidence=0.9}]"]);
    assert_eq!(
        sets.legal_warnings()[0].message,
        "In pamp.bond.extra_sets, confidence is 90%. \
         Regulation (EU) 153/2013, article 24, asks for at least 99%."
    );
}

#[test]
fn every_id_in_a_key_names_something() {
    for key in Key::for_id("", "X") {
        assert!(key.subject().is_some(), "{key}");
    }
}

#[test]
fn hours_may_have_a_leading_zero() {
    let padded = Key::read_setting("power.blocks.morning=08,09,10").unwrap();
    let plain = Key::read_setting("power.blocks.morning=8,9,10").unwrap();
    assert_eq!(padded, plain);
}
