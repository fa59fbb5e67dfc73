//! `margindesk propose`

use super::*;

fn proposed(house: &Snapshot, review: &str) -> Vec<String> {
    let found = house.json(&format!("propose --review {review}"));
    let values = found["proposed"].as_array().unwrap().iter();
    values
        .map(|own| format!("{} {}", own["key"].as_str().unwrap(), own["value"]))
        .collect()
}

/// The closes go between 100 and 101, so the VaR is 2.326 × 0.00997 × √2 × 100 = 3.28, and with its buffer 4.10.
#[test]
fn the_monthly_review_moves_the_ranges_that_are_outside_their_band() {
    let path: Vec<f64> = (0..261).map(|day| 100.0 + f64::from(day % 2)).collect();
    let house = week()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &path)),
        )
        .with(
            "products.csv",
            "product,underlying,price_scan\nHIGH,S,9\nIN,S,3.5\nLOW,S,3\nNONE,S,\nRIGHT,S,4.11\n",
        );
    assert_eq!(
        proposed(&house, "scan-ranges"),
        [
            "derivatives.product.\"HIGH\".price_scan 4.11",
            "derivatives.product.\"LOW\".price_scan 4.11"
        ]
    );

    let out = Snapshot::empty();
    house.run(&format!(
        "propose --review scan-ranges --save {}",
        out.file("new.toml")
    ));
    house.run(&format!(
        "adopt --by CRO --reason review --effective 2024-12-30 --params {}",
        out.file("new.toml")
    ));
    assert_eq!(proposed(&house, "scan-ranges"), [""; 0]);

    let stressed = house.json("products --set derivatives.product.NONE.stressed=true");
    assert_eq!(
        [
            &stressed["products"][3]["price_scan"],
            &stressed["products"][2]["proposed"]
        ],
        [3.29, 4.11]
    );
}

/// With the default risk factor, the margin of 100 shares goes with their price.
fn rising_to(last: f64) -> Snapshot {
    let mut path = vec![10.0; 30];
    path.push(last);
    week().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &path)),
    )
}

#[test]
fn a_buffer_takes_up_the_rise_beyond_the_threshold_once() {
    assert_eq!(proposed(&rising_to(12.4), "buffers"), [""; 0]);
    // 337.50 × 1.25 = 421.88 is allowed, and 350 × (1.1 + b) is that at b = 10.5%.
    assert_eq!(proposed(&rising_to(14.0), "buffers"), ["rbm.buffer 0.11"]);
    assert_eq!(
        proposed(
            &rising_to(14.0).with("decisions.toml", buffer("2024-02-12", 0.11)),
            "buffers"
        ),
        [""; 0]
    );
    assert_eq!(proposed(&rising_to(20.0), "buffers"), ["rbm.buffer 0.0"]);
}

#[test]
fn a_released_buffer_is_rebuilt_by_steps_once_margins_are_calm() {
    for (released, next) in [(0.1, "rbm.buffer 0.15"), (0.22, "rbm.buffer 0.25")] {
        assert_eq!(
            proposed(
                &rising_to(10.0).with("decisions.toml", buffer("2024-01-02", released)),
                "buffers"
            ),
            [next]
        );
    }
}
