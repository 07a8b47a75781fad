//! Inverse kinematics: every pose in which an arm with three joints puts its hand on a target.
//!
//! The base turns about the vertical, and the shoulder and the elbow bend in the plane that it
//! faces. There are four poses: facing the target or reaching back overhead, elbow up or down.

use solver::prelude::*;

#[rustfmt::skip::macros(expr)]
fn main() -> Result<(), solver::Error> {
    let (column, upper_arm, forearm) = (0.4, 0.5, 0.35);
    let target = [0.45, 0.3, 0.7];

    let mut model = Model::new();
    let [base, shoulder, elbow] =
        ["base", "shoulder", "elbow"].map(|name| model.var(name, expr!(-pi)..=expr!(pi)));
    model.add(constraint! {
        let reach = upper_arm*cos(shoulder) + forearm*cos(shoulder + elbow);
        let height = column + upper_arm*sin(shoulder) + forearm*sin(shoulder + elbow);
        [reach*cos(base), reach*sin(base), height] = target;
    });

    println!("{:>10} {:>10} {:>10}  (degrees)", "base", "shoulder", "elbow");
    for pose in model.solve()?.solutions() {
        let [a, b, c] = [base, shoulder, elbow].map(|joint| pose[joint].midpoint().to_degrees());
        println!("{a:10.4} {b:10.4} {c:10.4}  {}", pose.proof());
    }
    Ok(())
}
