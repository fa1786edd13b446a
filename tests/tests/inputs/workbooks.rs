//! Order sheets in XLSX.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use serde_json::json;

use crate::day::{assert_clean, assert_faults, assert_refused, cells, fleet, read_sheet, with};

/// The clean sheet from `corner` on, with numbers, flags and dates in Excel's own types.
fn typed(name: &str, corner: (u32, u16)) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, cells) in (corner.0..).zip(cells()) {
        for (column, cell) in (corner.1..).zip(cells).filter(|(_, cell)| !cell.is_empty()) {
            match (cell.as_str(), cell.parse::<f64>()) {
                ("yes" | "no", _) => sheet.write(row, column, cell == "yes"),
                (_, Ok(number)) if cell != "007" => sheet.write(row, column, number),
                _ if cell.starts_with("2026") => {
                    sheet.write_with_format(row, column, time(&cell), &format("m/d/yy h:mm"))
                }
                _ => sheet.write_string(row, column, cell),
            }
            .unwrap();
        }
    }
    sheet
}

fn time(text: &str) -> ExcelDateTime {
    ExcelDateTime::parse_from_str(text).unwrap()
}

fn format(code: &str) -> Format {
    Format::new().set_num_format(code)
}

fn save(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_of_typed_cells_or_of_text_says_what_the_clean_sheet_says() {
    assert_eq!(assert_clean(&fleet(), save([typed("Orders", (0, 0))])), []);
    let mut text = Worksheet::new();
    text.write_row_matrix(0, 0, cells()).unwrap();
    assert_clean(&fleet(), save([text]));
}

#[test]
fn a_title_formulas_currency_formats_and_times_of_day_are_read_as_they_show() {
    let mut sheet = typed("Orders", (3, 1));
    sheet.merge_range(0, 0, 0, 5, "Wednesday's orders", &Format::new()).unwrap();
    sheet.write(5, 2, Formula::new("=40*2").set_result("80")).unwrap();
    sheet.write_with_format(4, 2, 1250.5, &format("#,##0.00 [$€-407]")).unwrap();
    sheet.write_with_format(5, 7, time("13:15"), &format("h:mm AM/PM")).unwrap();
    sheet.write_with_format(5, 8, time("00:07:30"), &format("[h]:mm:ss")).unwrap();
    assert_clean(&fleet(), save([sheet]));
}

#[test]
fn a_window_that_closes_on_a_date_lasts_that_whole_day_unless_the_cell_shows_midnight() {
    for (code, closes) in [("dd/mm/yyyy", "2026-03-13T23:59:59"), ("dd/mm/yyyy hh:mm", "2026-03-13T00:00:00")] {
        let mut sheet = typed("Orders", (0, 0));
        sheet.write_with_format(1, 10, time("2026-03-13"), &format(code)).unwrap();
        let scenario = read_sheet(&fleet(), save([sheet])).unwrap();
        let window = scenario.carriers[0].orders[0].freight.delivery.window;
        assert_eq!(scenario.date_time(window.closes).unwrap().datetime().to_string(), closes);
    }
}

#[test]
fn the_first_worksheet_with_orders_is_read_unless_the_scenario_names_another() {
    let book = || {
        let (mut cover, mut other) = (Worksheet::new(), typed("Thursday", (0, 0)));
        cover.write(0, 0, "Read me").unwrap();
        other.write(1, 0, "T-1").unwrap();
        save([cover, typed("Wednesday", (0, 0)), other])
    };
    assert_faults(&assert_clean(&fleet(), book()), &[&["Thursday", "sheet.worksheet"]]);
    let named = |name: &str| read_sheet(&with(fleet(), "sheet", json!({"worksheet": name})), book());
    assert_eq!(named("thursday").unwrap().carriers[0].orders[0].id, "T-1");
    assert_refused(named("Friday"), &[&["Wednesday", "Thursday"]]);
}

#[test]
fn a_fault_is_placed_at_the_cell_that_excel_shows() {
    let mut sheet = typed("Orders", (3, 1));
    sheet.write(5, 2, Formula::new("=1/0").set_result("#DIV/0!")).unwrap();
    sheet.write(1_000_000, 400, "stray").unwrap();
    assert_refused(read_sheet(&fleet(), save([sheet])), &[&["row 6 (order 1002), column C (revenue)", "#DIV/0!"]]);
}

#[test]
fn a_workbook_that_is_cut_short_or_of_the_old_kind_is_refused() {
    let book = save([typed("Orders", (0, 0))]);
    assert_refused(read_sheet(&fleet(), &book[..book.len() / 2]), &[&["not a sound XLSX"]]);
    assert_refused(read_sheet(&fleet(), [0xd0, 0xcf, 0x11, 0xe0, 0xa1]), &[&[".xls"]]);
}
