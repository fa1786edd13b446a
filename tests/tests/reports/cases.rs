//! Small scenarios whose plans can be worked out by hand.

use serde_json::{Value, json};

/// Text that a page, an attribute, a drawing or a spreadsheet would run if it were not escaped.
pub const SCRIPT: &str = "<script>window.ran=1</script>";
pub const MARKUP: &str = "\"></title></svg><img src=x onerror=\"window.ran=1\">&amp;";
pub const FORMULA: &str = "=SUM(A1)";

/// Two carriers a degree of latitude apart. Each has a reserved order at home, and one beside the other's depot,
/// which it gains by selling.
pub fn neighbours() -> Value {
    let carrier = |name: &str, home: f64, away: f64, revenue: f64| {
        let order = |id: &str, lat: f64, reserved: bool| {
            json!({
                "id": format!("{name}-{id}"), "load": 1, "revenue": revenue, "reserved": reserved,
                "note": format!("{id} note of {name}"),
                "pickup": {"lat": lat, "lon": 9.1, "window": [480, 900]}, "delivery": {"lat": lat, "lon": 9.2},
            })
        };
        json!({
            "name": name, "requests": [order("home", home + 0.0123, true), order("away", away, false)],
            "vehicles": [{"name": format!("{name} truck"), "depot": {"lat": home, "lon": 9.0456}, "capacity": 5}],
        })
    };
    let carriers = [carrier("north", 52.0, 51.05, 411.11), carrier("south", 51.0, 51.95, 522.22)];
    json!({"version": 1, "currency": "EUR", "travel": {"kind": "great_circle"}, "carriers": carriers})
}

/// [`neighbours`], with hostile text wherever a user may write.
pub fn hostile() -> Value {
    let mut scenario = neighbours();
    scenario["currency"] = json!("@<b>");
    for (index, [name, id]) in [[SCRIPT, FORMULA], ["=../../up", MARKUP]].into_iter().enumerate() {
        let carrier = &mut scenario["carriers"][index];
        carrier["name"] = json!(name);
        carrier["vehicles"][0]["name"] = json!(format!("+{MARKUP}"));
        carrier["vehicles"][0]["capacity"] = json!({"<i>": 5});
        for (order, [id, note]) in [[SCRIPT, FORMULA], [id, MARKUP]].into_iter().enumerate() {
            let order = &mut carrier["requests"][order];
            (order["id"], order["note"], order["load"]) = (json!(id), json!(note), json!({"<i>": 1}));
        }
        let mut unserved = carrier["requests"][1].clone();
        (unserved["id"], unserved["load"]) = (json!(format!("-{MARKUP}")), json!({"<i>": 99}));
        carrier["requests"].as_array_mut().unwrap().push(unserved);
    }
    scenario
}

/// One order on a matrix: 30 minutes to the pickup, 10 there, 120 to the delivery, and 60 home.
pub fn one_order(pickup_window: Value) -> Value {
    json!({
        "version": 1, "travel": {"kind": "matrix", "durations": [[0, 30, 60], [30, 0, 120], [60, 120, 0]]},
        "carriers": [{
            "name": "solo", "vehicles": [{"name": "van", "depot": {"place": 0}, "capacity": 9}],
            "requests": [{
                "id": "A", "load": 2.5, "revenue": 500, "note": "Müller, gate 2",
                "pickup": {"place": 1, "window": pickup_window, "service": 10}, "delivery": {"place": 2},
            }],
        }],
    })
}
