//! Scene, OBJ and STL files.

use solver_examples::geometry::mesh::{Format, Mesh};
use solver_examples::geometry::scene::Scene;

#[test]
fn a_bad_line_is_named() {
    let start = "vertex 0 1 0 1 0 1\nvertex 2 3 0 1 0 1 # two\n\nvertex 0 1 2 3 0 1\nface 1 2 3\n";
    assert!(Scene::parse(start).is_ok());
    for (line, cause) in [
        ("vertex 0 1 0 1 0", "takes 6 numbers, not 5"),
        ("vertex 0 1 2 1 0 1", "lower bound of y"),
        ("vertex 0 1 0 nan 0 1", "`nan` is not a number"),
        ("vertex 0 1,5 0 1 0 1", "comma"),
        ("vertex 0 1e99 0 1 0 1", "beyond"),
        ("face 1 2 2", "three different"),
        ("face 1 2", "3 or more"),
        ("sliver 1 2 4", "no vertex 4"),
        ("face 0 1 2", "from 1 up"),
        ("coplanar 1 2 3 4", "no vertex 4"),
        ("parallel 1 2", "no face 2"),
        ("edge 1 2", "`edge` is not one of"),
    ] {
        let bad = Scene::parse(&format!("{start}{line}")).unwrap_err();
        assert!(bad.line == Some(6) && bad.message.contains(cause), "{line}: {bad:?}");
    }
}

#[test]
fn a_scene_reads_back_as_it_is_written() {
    let text = "vertex 0 0.1 0 0.1 0 0.1\nvertex 2 3 0 1 0 1\nvertex 2 3 2 3 0 1\nvertex 0 1 2 3 0 1e-7\n\
                sliver 1 1 2\nface 1 2 3 4\nface 1 3 2\nparallel 1 2\ncoplanar 4 3 2 1\n";
    let scene = Scene::parse(text).unwrap();
    let again = Scene::parse(&scene.to_string()).unwrap();
    let facts = |scene: &Scene| Vec::from_iter(scene.facts.iter().map(|own| own.1));
    assert_eq!((&scene.vertices, facts(&scene)), (&again.vertices, facts(&again)));
    assert_eq!(scene.to_string(), again.to_string());
}

const PLAIN: &str = "v 0 0 0\nv 1 0 0\nv 1 0.1 0\nv 0 0.1 0\nv 0 0 1\nf 1 2 3 4\nf 1 5 2\n";

/// The mesh as we would write it.
fn read(bytes: &[u8], format: Format) -> String {
    let text = Mesh::read(bytes, format, 0.001).unwrap().obj();
    text.strip_prefix("# reconstruct, format 1\n").unwrap().to_owned()
}

#[test]
fn an_obj_file_is_the_same_mesh_however_it_is_saved() {
    let modelled = "# a wedge\nmtllib C:\\models\\\no wedge\nv 0.0 0 0 1.0\nv\t1e0  0 0 0.5 0.5 0.5\n\
                    vt 0 1\nvn 0 0 1\n v +1 .1 0 # far\nv 0 0.1 0\ng base\ns off\nusemtl steel\n\
                    f -4/1/1 -3/1/1 \\\n -2//1 -1/1\nl 1 2\nf 1 5 2\n\nv 0 0 1";
    let utf_16 =
        "\u{feff}".encode_utf16().chain(modelled.encode_utf16()).flat_map(u16::to_le_bytes);
    for bytes in [
        PLAIN.into(),
        modelled.into(),
        modelled.replace('\n', "\r\n").into_bytes(),
        modelled.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{modelled}").into_bytes(),
        utf_16.collect(),
        [b"# caf\xe9\n", PLAIN.as_bytes()].concat(),
    ] {
        assert_eq!(read(&bytes, Format::Obj), PLAIN);
    }
}

#[test]
fn a_bad_line_of_an_obj_file_is_named() {
    for (line, cause) in [
        ("v 1 2", "3 or more numbers, not 2"),
        ("v 1,5 2 3", "comma"),
        ("v nan 2 3", "not a number"),
        ("v 1e400 2 3", "beyond"),
        ("f 1 2", "3 or more"),
        ("f 0 1 2", "count from 1"),
        ("f 1 2 6", "no vertex 6"),
        ("f 1 2 -6", "only 5"),
        ("f 1 2 /3", "not the number of a vertex"),
        ("cstype bspline", "curved surface"),
        ("vertex 1 2 3", "no statement"),
    ] {
        let bad = Mesh::read(format!("{PLAIN}{line}").as_bytes(), Format::Obj, 0.1).unwrap_err();
        assert!(bad.line == Some(8) && bad.message.contains(cause), "{line}: {bad:?}");
    }
}

/// The second triangle's corners are a rounding away from the first's.
const TRIANGLES: [[[f32; 3]; 3]; 2] = [
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.1, 0.0]],
    [[0.0, -1e-8, 0.0], [1.000_000_1, 0.1, 0.0], [0.0, 0.1, 0.0]],
];

fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, though binary").into_bytes();
    bytes.extend(2_u32.to_le_bytes());
    for corners in TRIANGLES {
        bytes.extend(
            [0.0; 3].iter().chain(corners.as_flattened()).flat_map(|own| own.to_le_bytes()),
        );
        bytes.extend([0, 0]);
    }
    bytes
}

fn text_stl() -> String {
    let facets = TRIANGLES.map(|corners| {
        let vertices = corners.map(|[x, y, z]| format!("vertex {x:e} {y} {z}\n")).concat();
        format!("facet normal 0 0 1\n outer loop\n{vertices} endloop\nendfacet\n")
    });
    format!("solid two triangles\n{}endsolid\n", facets.concat())
}

#[test]
fn stl_is_welded() {
    let padded = [binary_stl(), vec![0; 2]].concat();
    let uncounted = [&padded[..80], &[0; 4], &binary_stl()[84..]].concat();
    let ended = (text_stl().replace("endsolid", "end solid") + "\0").into_bytes();
    for bytes in [
        padded,
        uncounted,
        ended,
        binary_stl(),
        text_stl().into_bytes(),
        text_stl().to_uppercase().into_bytes(),
    ] {
        assert_eq!(Format::of(&bytes, ""), Some(Format::Stl));
        let welded = "v 0 0 0\nv 1 0 0\nv 1 0.1 0\nv 0 0.1 0\nf 1 2 3\nf 1 3 4\n";
        assert_eq!(read(&bytes, Format::Stl), welded);
    }
}

#[test]
fn a_damaged_stl_file_says_where() {
    let (binary, text) = (binary_stl(), text_stl());
    let infinite = [&binary[..146], &f32::INFINITY.to_le_bytes(), &binary[150..]].concat();
    for (bytes, line, cause) in [
        (&binary[..150], None, "should have 184 bytes, not 150"),
        (&infinite, None, "triangle 2"),
        (&text.as_bytes()[..text.rfind(" endloop").unwrap()], Some(10), "ends inside"),
        (text.replacen("vertex 0e0 0 0\n", "", 1).as_bytes(), Some(6), "three vertices"),
        (&text.as_bytes()[..text.rfind("facet normal").unwrap()], Some(1), "cut short"),
        (b"solid\nendsolid", None, "no face"),
    ] {
        let bad = Mesh::read(bytes, Format::Stl, 0.1).unwrap_err();
        assert!(bad.line == line && bad.message.contains(cause), "{cause}: {bad:?}");
    }
}
