//! Boxes as CSV.

use solver::saved::CsvWriter;
use solver::{Answer, Model, Options};

use crate::{DISC, WAVES, solved};

fn table(model: &Model, answer: &Answer) -> String {
    let mut bytes = Vec::new();
    CsvWriter::new(&mut bytes, model).unwrap().finish(answer).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn found_and_pending_boxes_read_back_exactly() {
    let (model, answer) = solved(WAVES, &Options::new().first());
    let text = table(&model, &answer);
    let rows: Vec<Vec<_>> = text.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let found = answer.solutions().iter().map(|solution| ("unique", solution.bounds()));
    let boxes: Vec<_> = found.chain(answer.pending().map(|sides| ("pending", sides))).collect();
    assert!(boxes.len() > 1 && rows.len() == boxes.len());
    for (row, (proof, sides)) in rows.iter().zip(boxes) {
        let bounds = row[1..5].iter().map(|field| field.parse::<f64>().unwrap());
        assert!(row[0] == proof && bounds.eq(sides.iter().flat_map(|side| [side.lo(), side.hi()])));
    }
}

#[test]
fn streamed_rows_are_those_of_the_answer() {
    let options = Options::new().precision(0.1);
    let (model, answer) = solved(DISC, &options);
    let (mut bytes, mut search) = (Vec::new(), model.search(&options).unwrap());
    let mut csv = CsvWriter::new(&mut bytes, &model).unwrap();
    search.by_ref().for_each(|solution| csv.add(&solution).unwrap());
    csv.finish(&search.finish()).unwrap();
    let [streamed, whole] =
        [String::from_utf8(bytes).unwrap(), table(&model, &answer)].map(|text| {
            let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
            lines.sort();
            lines
        });
    assert_eq!(streamed, whole);
}

#[test]
fn a_writer_that_is_full_is_an_error() {
    let (model, answer) = solved(DISC, &Options::new().precision(0.5));
    assert!(CsvWriter::new(&mut [0; 64][..], &model).unwrap().finish(&answer).is_err());
}
