//! Times across midnight and across a change of the clocks, in the result, the terminal, the sheets and the page.

use haulswap_tests::alliances::items;
use haulswap_tests::programs::{program, run};
use serde_json::{Value, json};

use crate::cases::{neighbours, one_order};
use crate::written::{Written, column};

fn in_berlin(pickup_window: Value) -> Written {
    let mut scenario = one_order(pickup_window);
    scenario["timezone"] = json!("Europe/Berlin");
    Written::plan(&scenario)
}

fn starts(written: &Written) -> Value {
    items(&written.result["carriers"][0]["routes"][0]["stops"]).iter().map(|stop| stop["start"].clone()).collect()
}

/// The labels above the timeline.
fn axis(written: &Written) -> Vec<String> {
    let page = written.text("report.html");
    let (axis, _) = page.split_once("<svg class=\"axis").unwrap().1.split_once("</svg>").unwrap();
    axis.split_terminator("</text>").map(|label| label.rsplit('>').next().unwrap().to_owned()).collect()
}

#[test]
fn minutes_past_midnight_show_as_the_next_day() {
    let written = Written::plan(&one_order(json!([1410, 1470])));
    assert_eq!(starts(&written), json!([1410.0, 1540.0]));
    let sheet = &written.run_sheets()[0];
    assert_eq!(column(sheet, "arrival"), ["", "23:30", "01:40 +1d", "02:40 +1d"]);
    assert_eq!(sheet[1]["to"], "00:30 +1d");
}

#[test]
fn a_route_across_midnight_changes_its_date() {
    let written = in_berlin(json!(["2026-01-31T23:30", "2026-02-01T00:30"]));
    assert_eq!(starts(&written), json!(["2026-01-31T23:30:00+01:00", "2026-02-01T01:40:00+01:00"]));
    assert_eq!(column(&written.run_sheets()[0], "start"), ["", "2026-01-31 23:30", "2026-02-01 01:40", ""]);
    assert_eq!(axis(&written)[..5], ["2026-01-31", "23:00", "23:30", "2026-02-01", "00:00"]);
}

#[test]
fn an_hour_is_skipped_when_the_clocks_go_forward() {
    // 130 minutes after 01:00, with no hour from 02:00.
    let written = in_berlin(json!(["2026-03-29T01:00", "2026-03-29T01:30"]));
    assert_eq!(starts(&written), json!(["2026-03-29T01:00:00+01:00", "2026-03-29T04:10:00+02:00"]));
    assert_eq!(written.run_sheets()[0][2]["arrival"], "2026-03-29 04:10");
    assert_eq!(axis(&written)[1..6], ["00:30", "01:00", "01:30", "03:00", "03:30"]);
    let terminal = run(program("carrier-agent").current_dir(&written.home).args(["plan", "scenario.json"])).text();
    assert!(terminal.contains("2026-03-29 04:10  deliver A"), "{terminal}");
}

#[test]
fn the_hour_that_comes_twice_is_told_apart_by_its_offset() {
    // 130 minutes after 01:00 the clocks have gone back from 03:00, ten minutes ago.
    let written = in_berlin(json!(["2026-10-25T01:00", "2026-10-25T01:30"]));
    assert_eq!(starts(&written), json!(["2026-10-25T01:00:00+02:00", "2026-10-25T02:10:00+01:00"]));
    assert_eq!(column(&written.run_sheets()[0], "arrival")[2..], ["2026-10-25 02:10+01:00", "2026-10-25 03:10"]);
    assert_eq!(axis(&written)[4..9], ["02:00+02:00", "02:30+02:00", "02:00+01:00", "02:30+01:00", "03:00"]);
}

#[test]
fn a_bought_order_is_timed_in_the_zone_of_the_scenario() {
    let mut scenario = neighbours();
    scenario["timezone"] = json!("Europe/London");
    for (carrier, order) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let window = json!(["2026-07-01T10:00Z", "2026-07-01T15:00Z"]);
        scenario["carriers"][carrier]["requests"][order]["pickup"]["window"] = window;
    }
    let sheet = Written::simulate(&scenario, "ire").run_sheets().remove(0);
    let bought = sheet.iter().find(|row| row["owner"] == "south" && row["action"] == "pickup").unwrap();
    assert_eq!([&bought["from"], &bought["to"]], ["2026-07-01 11:00", "2026-07-01 16:00"]);
}
