//! AMPL's `.nl` files.

use crate::support::{Folder, solve};

/// The header of a file with these counts of variables, constraints, objectives and logical
/// constraints. `wholes` is its seventh line, and every variable is nonlinear in all.
pub fn header(
    [variables, rows, objectives, logic]: [usize; 4],
    wholes: &str,
    defined: usize,
) -> String {
    format!(
        "g3 1 1 0\t# a test\n {variables} {rows} {objectives} 0 0 {logic}\n {rows} {objectives}\n 0 0\n \
         {variables} {variables} {variables}\n 0 0 0 1\n {wholes}\n 0 0\n 0 0\n {defined} 0 0 0 0\n"
    )
}

/// Records that are written with `|` between them.
pub fn lines(records: &str) -> String {
    records.split('|').map(|record| format!("{}\n", record.trim())).collect()
}

/// `x0^2 + x1 = 5` and `x1 >= x0`, with `x0` in [0, 9] and `x1` whole in [1, 9]. It minimises `3 x1 - x0`.
const MIXED: &str = "C0|o5|v0|n2|C1|n0|O0 0|o16|v0|x1|0 1.5|r|4 5|2 0|b|0 0 9|0 1 9|k1|1|J0 1|1 1|J1 2|0 -1|1 1|G0 1|1 3";

pub fn mixed() -> String {
    header([2, 2, 1, 0], "0 0 1 0 0", 0).replace("1 0 0\n 0 0\n", "1 0 0\n 3 1\n") + &lines(MIXED)
}

/// The same file in binary form, with these functions for its two kinds of number.
fn binary(arithmetic: u8, integer: fn(i32) -> [u8; 4], double: fn(f64) -> [u8; 8]) -> Vec<u8> {
    let text =
        mixed().replacen('g', "b", 1).replace(" 0 0 0 1\n", &format!(" 0 0 {arithmetic} 1\n"));
    let mut bytes: Vec<u8> = text.split_inclusive('\n').take(10).flat_map(str::bytes).collect();
    let mut segment = ' ';
    for record in MIXED.split('|') {
        let first = record.chars().next().unwrap();
        segment = if first.is_alphabetic() { first } else { segment };
        let has_letter = first.is_alphabetic() || "rb".contains(segment);
        bytes.extend(has_letter.then_some(first as u8));
        for (place, word) in record[usize::from(has_letter)..].split_whitespace().enumerate() {
            match "nrb".contains(segment) || (place == 1 && !has_letter) {
                true => bytes.extend(double(word.parse().unwrap())),
                false => bytes.extend(integer(word.parse().unwrap())),
            }
        }
    }
    bytes
}

#[test]
fn text_and_binary_of_either_byte_order_give_the_same_model() {
    let forms = [
        mixed().into_bytes(),
        mixed().replace('\n', "\r\n").into_bytes(),
        binary(1, i32::to_le_bytes, f64::to_le_bytes),
        binary(2, i32::to_be_bytes, f64::to_be_bytes),
    ];
    for form in forms {
        let run = solve("nl", form);
        run.finds(&[[3_f64.sqrt(), 2.0]]);
        assert_eq!(run.json["variables"], serde_json::json!(["x0", "x1"]));
    }
}

#[test]
fn a_number_is_the_double_and_not_the_decimal() {
    // The double nearest to 0.1 is a little above it.
    let tenth = |limit: &str| {
        header([1, 1, 0, 0], "0 0", 0) + &lines(&format!("C0|o2|n10|v0|r|{limit}|b|4 0.1"))
    };
    assert!(solve("nl", tenth("1 1")).solutions().iter().all(|one| one["proof"] == "unknown"));
    let run = solve("nl", header([1, 0, 1, 0], "0 0", 0) + &lines("O0 0|v0|b|2 0.1"));
    assert_eq!(run.json["objective"], serde_json::json!([0.1, 0.1]));
}

#[test]
fn each_operator_has_its_value() {
    // The variable is 7.
    for (formula, value) in [
        ("o1|v0|n2", 5.0),
        ("o3|v0|n2", 3.5),
        ("o4|o16|v0|n4", -3.0),
        ("o55|o16|v0|n4", -1.0),
        ("o5|n-2|v0", -128.0),
        ("o5|o16|v0|o1|v0|n5", 49.0),
        ("o5|o1|v0|n7|o1|n7|v0", 1.0),
        ("o59|2|v0|n0", 1.0),
        ("o35|o20|o29|v0|n0|o29|o43|o16|v0|n1|n3|n4", 3.0),
        ("o35|o21|o22|v0|n0|o29|o43|o16|v0|n1|n3|n4", 4.0),
        ("o6|n2|v0", 0.0),
        ("o11|3|n9|v0|n8", 7.0),
        ("o12|2|v0|s8", 8.0),
        ("o13|o3|v0|n2", 3.0),
        ("o14|o3|v0|n2", 4.0),
        ("o35|o22|v0|n0|o43|n-1|n5", 5.0),
        ("o48|n0|v0", 0.0),
        ("o54|3|v0|v0|l1", 15.0),
        ("o59|3|o23|v0|n7|o29|v0|n7|o30|v0|n1", 2.0),
        ("o60|4|n7|v0|n1|n7", 2.0),
        ("o64|3|n5|n-1|n1|n4|n2|v0", 10.0),
        ("o76|v0|n2", 49.0),
        ("o77|v0", 49.0),
        ("o78|n2|v0", 128.0),
    ] {
        let text = header([1, 0, 1, 0], "0 0", 0) + &lines(&format!("O0 1|{formula}|b|4 7"));
        solve("nl", text).has_optimum(value);
    }
}

#[test]
fn logical_constraints_count_the_right_solutions() {
    let both = "o59|2|o24|v0|n1|o24|v1|n1";
    for (condition, count) in [
        ("o74|2|v0|v1".to_owned(), 6),
        ("o75|2|v0|v1".into(), 3),
        ("o72|o24|v0|n0|o24|v1|n0|n1".into(), 7),
        ("o73|o24|v0|n0|o24|v1|n0".into(), 5),
        ("o34|o71|2|v0|v1".into(), 1),
        (format!("o62|n1|{both}"), 5),
        (format!("o63|n1|{both}"), 8),
        (format!("o66|n1|{both}"), 4),
        (format!("o67|n1|{both}"), 4),
        (format!("o68|n1|{both}"), 1),
        (format!("o69|n1|{both}"), 5),
    ] {
        let text =
            header([2, 0, 0, 1], "0 0 2 0 0", 0) + &lines(&format!("L0|{condition}|b|0 0 2|0 0 2"));
        assert_eq!(solve("nl", text).solutions().len(), count, "{condition}");
    }
}

#[test]
fn an_equation_before_an_operand_that_may_be_undefined_is_proved_and_loosened() {
    let file = |records: &str| header([2, 0, 1, 1], "0 0", 0) + &lines(records);
    let (root, logarithm) = ("o24|o77|v0|n2", "o28|o43|v1");
    for condition in [
        format!("o21|{root}|{logarithm}|n0"),
        format!("o21|o21|{root}|{logarithm}|n0|{logarithm}|n-1"),
        format!("o20|{root}|{logarithm}|n5"),
    ] {
        let text = file(&format!("L0|{condition}|O0 0|o0|v0|v1|b|0 0 2|0 1 2"));
        solve("nl", text).has_optimum(1.0 + 2_f64.sqrt());
    }
    for (operator, least) in [("o21", "n0"), ("o20", "n5")] {
        let condition = format!("{operator}|o24|v0|n0.3|{logarithm}|{least}");
        let near = file(&format!("L0|{condition}|O0 0|v1|b|0 0 0.2999999|0 1 2"));
        let folder = Folder::with("a.nl", near);
        folder.run("solve a.nl").finds_nothing();
        folder.run("solve a.nl --tolerance 1e-6").has_optimum(1.0);
    }
}

#[test]
fn defined_variables_complementarity_and_crossed_bounds_are_read() {
    let defined = "V1 1 0|0 2|n1|C0|o2|v1|v1|r|4 9|b|3";
    solve("nl", header([1, 1, 0, 0], "0 0", 1) + &lines(defined)).finds(&[[-2.0], [1.0]]);
    // `1 - x` is zero at 1, is not negative at the lower bound, and is not positive at the upper one.
    let complementary = "C0|o1|n1|v0|r|5 3 1|b|0 0 4";
    solve("nl", header([1, 1, 0, 0], "0 0", 0) + &lines(complementary)).finds(&[
        [0.0],
        [1.0],
        [4.0],
    ]);
    solve("nl", header([1, 0, 0, 0], "0 0", 0) + &lines("b|0 2 1")).finds_nothing();
}

#[test]
fn the_files_beside_a_model_name_its_variables_and_constraints() {
    let folder = Folder::with("a.nl", mixed().replace("4 5", "4 -5"));
    folder.write("a.col", "flow[1,'a b']\ncount\n");
    folder.write("a.row", "balance\norder\ncost\n");
    assert_eq!(
        folder.run("solve a.nl").json["variables"],
        serde_json::json!(["flow[1,'a b']", "count"])
    );
    assert!(folder.text("solve a.nl --why").contains("balance"));
    folder.write("a.col", "stale\n");
    let run = folder.run("solve a.nl");
    assert!(
        run.stderr.contains("a.col is not used") && run.json["variables"][0] == "x0",
        "{run:?}"
    );
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    let with = |records: &str| solve("nl", header([1, 0, 1, 0], "0 0", 0) + &lines(records));
    with("O0 0|o57|v0|n2|b|3").is_refused("`round`").at(12, 2);
    with("F0 0 -1 gamma|O0 0|v0|b|3").is_refused("imported function `gamma`");
    with("S0 1 sosno|0 1|O0 0|v0|b|3").is_refused("special ordered sets");
    with("S4 1 scaling|0 0.5|O0 0|v0|b|0 1 2").has_optimum(1.0);
}

#[test]
fn the_error_and_gamma_functions_are_imported_from_amplgsl() {
    let solve = |name: &str, call: &str, value: f64, range: &str| {
        let records = format!("F0 1 -1 gsl_sf_{name}|C0|{call}|r|4 {value}|b|0 {range}");
        solve("nl", header([1, 1, 0, 0], "0 0", 0) + &lines(&records))
    };
    let root_pi = std::f64::consts::PI.sqrt();
    solve("erf", "f0 1|v0", 0.5, "-9 9").finds(&[[0.476_936_276_204_469_9]]);
    solve("erfc", "f0 1|v0", 1.5, "-9 9").finds(&[[-0.476_936_276_204_469_9]]);
    solve("gamma", "f0 1|v0", 1.0, "0 9").finds(&[[1.0], [2.0]]);
    // Unlike those of the notation, these two take negative numbers.
    solve("gamma", "f0 1|v0", -2.0 * root_pi, "-0.502 -0.1").finds(&[[-0.5]]);
    solve("lngamma", "f0 1|v0", (2.0 * root_pi).ln(), "-0.502 -0.1").finds(&[[-0.5]]);
    solve("lngamma", "f0 1|v0", 0.0, "-0.5 9").finds(&[[1.0], [2.0]]);
    solve("gamma", "f0 1|v0", 0.5, "-1 -1").finds_nothing();
    solve("erf", "f0 2|v0|v0", 0.5, "0 1").is_refused("takes 1 operand, not 2");
    solve("erf", "f1 1|v0", 0.5, "0 1").is_refused("f1 is used before it is imported");
}

#[test]
fn a_damaged_file_is_refused_with_its_place() {
    solve("nl", mixed().replace("v0\nn2", "v7\nn2")).is_refused("a variable is 7").at(13, 2);
    solve("nl", mixed().replace("n2", "n2,5")).is_refused("`2,5`").at(14, 2);
    solve("nl", mixed() + &lines("b|3|3")).is_refused("given twice");
    solve("nl", mixed().replace("o16", "o99")).is_refused("no operator o99");
    solve("nl", mixed().replace(" 2 2 1 0", " 2000000000 2 1 0")).is_refused("room for only");
    let (text, bytes) = (mixed(), binary(1, i32::to_le_bytes, f64::to_le_bytes));
    let read = |bytes: &[u8]| solver::Reader::new().read("a.nl", bytes);
    assert!(read(&bytes[..bytes.len() - 3]).unwrap_err().message().contains("at byte"));
    // Without its last line feed, the text is still the same model.
    for whole in [&bytes[..], text.trim_end().as_bytes()] {
        for length in 0..whole.len() {
            assert!(
                read(&whole[..length]).is_err_and(|error| error.location().is_some()),
                "{length}"
            );
        }
    }
}

#[test]
fn a_column_of_text_counts_characters() {
    for text in [&b"g3\xf6\xff"[..], "g3öÿ".as_bytes()] {
        let error = solver::Reader::new().read("a.nl", text).unwrap_err();
        assert_eq!(error.location().map(|place| (place.line(), place.column())), Some((1, 5)));
    }
}
