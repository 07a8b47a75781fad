//! Files of each released format version still open.

use crate::support::Folder;

fn with_model(name: &str, contents: &[u8]) -> Folder {
    let folder = Folder::with("a.model", include_str!("../stored/waves.model"));
    folder.write(name, contents);
    folder
}

#[test]
fn a_checkpoint_of_version_1_resumes() {
    let folder = with_model("saved", include_bytes!("../stored/waves-1.checkpoint"));
    let unbroken = folder.run("solve a.model");
    assert_eq!(unbroken.solutions().len(), 94);
    folder.run("solve a.model --resume saved").finds(&unbroken.points());
}

#[test]
fn a_checkpoint_with_a_fingerprint_of_version_2_resumes() {
    let folder = with_model("saved", include_bytes!("../stored/waves-2.checkpoint"));
    folder.run("solve a.model --resume saved").finds(&folder.run("solve a.model").points());
}

#[test]
fn parts_of_release_1_merge_with_parts_that_were_run_since() {
    let folder = with_model("1", include_bytes!("../stored/waves-1-part-1.checkpoint"));
    folder.write("2", include_bytes!("../stored/waves-1-part-2.checkpoint"));
    assert_eq!(folder.run("solve a.model --resume 2 --checkpoint 2").code, 0);
    let digits = |name| {
        let bytes = folder.read(name);
        let header = bytes.split(|&byte| byte == b'\n').nth(1).unwrap();
        let header: serde_json::Value = serde_json::from_slice(header).unwrap();
        header["fingerprint"].as_str().unwrap().len()
    };
    assert_eq!([digits("1"), digits("2")], [32, 34]);
    folder.run("merge a.model 1 2").finds(&folder.run("solve a.model").points());
    folder.run("merge a.model 1 2 --set scale=0.4").is_refused("another model");
}

#[test]
fn a_fingerprint_of_a_later_version_is_refused_as_such() {
    let text = include_str!("../stored/waves-1.json").replace("\"7ff0b063", "\"037ff0b063");
    let error = solver::saved::Record::read(text.as_bytes()).unwrap_err();
    assert!(error.to_string().starts_with("a later release wrote it"), "{error}");
}

#[test]
#[cfg(feature = "inari")]
fn verify_confirms_a_result_of_version_1() {
    let folder = with_model("saved.json", include_bytes!("../stored/waves-1.json"));
    let run = folder.run("verify a.model saved.json");
    assert_eq!(run.code, 0, "{run:?}");
}
