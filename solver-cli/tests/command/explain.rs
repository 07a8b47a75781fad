//! `solver explain`.

use crate::support::Folder;

#[test]
fn it_shows_each_constraint_of_a_loop_and_the_objective() {
    let model = "var x[2] in [0, 1];\nfor i in 0..2 { x[i]*x[i] <= 1; }\nmaximize exp(x[1]);";
    let folder = Folder::with("a.model", model);
    let text = folder.text("explain a.model");
    let parts = [
        "a.model:2:17: x[i]*x[i] <= 1, with i = 1\n",
        "    _1 = x[1]^2\n    _1 <= 1\n",
        "d/dx[0] = 2*x[0]\n",
        "maximize\n",
        "d/dx[1] = exp(x[1])\n",
    ];
    for part in parts {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(folder.run("explain a.model").json["explanation"], text);
}
