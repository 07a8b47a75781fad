//! Files of each released format version still open. This also pins the fingerprint of their model.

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
#[cfg(feature = "inari")]
fn verify_confirms_a_result_of_version_1() {
    let folder = with_model("saved.json", include_bytes!("../stored/waves-1.json"));
    let run = folder.run("verify a.model saved.json");
    assert_eq!(run.code, 0, "{run:?}");
}
