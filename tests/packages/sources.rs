//! Archives, repositories and their addresses.

use super::*;

/// The package `data`, whose module comes last and has the number 1234.
fn data_tar(world: &World, extra: impl Fn(&mut tar::Builder<Vec<u8>>)) -> Vec<u8> {
    let manifest = world.list("data", "1.0.0", json!({ "source": { "http": world.0.path("data.tar.gz") } }));
    world.0.write("app/src/Main.curry", "import Number\nmain = print number");
    let mut archive = tar::Builder::new(Vec::new());
    append(&mut archive, tar::EntryType::Regular, "package.json", &manifest);
    extra(&mut archive);
    append(&mut archive, tar::EntryType::Regular, "src/Number.curry", "number = 1234");
    archive.into_inner().unwrap()
}

#[test]
fn a_damaged_archive_is_refused() {
    let world = World::new();
    let (tar, before) = (data_tar(&world, |_| {}), world.state());
    let whole = gzip(&tar);
    let changed = |position: usize| [&whole[..position], &[whole[position] ^ 1], &whole[position + 1..]].concat();
    let digit = whole.windows(4).position(|text| text == b"1234").unwrap();
    let (end, first_file) = (whole.len(), &tar[..1024]);
    let mut damaged = vec![gzip(first_file), first_file.to_vec(), [&whole[..], b"more"].concat(), Vec::new()];
    damaged.extend([0, 2, 12, digit, end - 20, end - 8, end - 1].map(changed));
    damaged.extend([1, 4, 8, 600].map(|count| whole[..end - count].to_vec()));
    for bytes in damaged {
        world.0.write("data.tar.gz", bytes);
        world.manage(&["add", "data"]).assert_fails(1, "cannot unpack");
        assert!(world.state() == before);
    }
}

#[test]
fn a_damaged_index_is_refused() {
    let world = World::new();
    world.publish("one", "1.0.0", json!({}));
    let mut archive = tar::Builder::new(Vec::new());
    archive.append_dir_all(".", world.0.path("index")).unwrap();
    let (whole, before) = (gzip(&archive.into_inner().unwrap()), world.state());
    let add = |bytes: &[u8]| {
        world.0.write("index.tar.gz", bytes);
        finish(world.command(&["add", "one", "--index", "../index.tar.gz"]), &[])
    };
    add(&whole[..whole.len() - 1]).assert_fails(1, "damaged");
    assert!(world.state() == before);
    add(&whole).success();
    assert_eq!(world.state().0, "one-1.0.0");
}

#[test]
fn all_members_of_an_archive_are_read() {
    type Packing = fn(&[u8]) -> Vec<u8>;
    let ways: [Packing; 5] = [
        |tar| [gzip(&tar[..1024]), gzip(&tar[1024..])].concat(),
        |tar| tar.chunks(100).flat_map(gzip).collect(),
        |tar| [gzip(&[&tar[..1024], &[0; 1024]].concat()), gzip(&tar[1024..])].concat(),
        |tar| [gzip(tar), vec![0; 300]].concat(),
        |tar| tar.to_vec(),
    ];
    for pack in ways {
        let world = World::new();
        world.0.write("data.tar.gz", pack(&data_tar(&world, |_| {})));
        world.manage(&["add", "data"]).success();
        assert_eq!(world.0.tadka(&["run", "app"]).success(), "1234\n");
    }
}

#[test]
fn a_link_in_an_archive_gives_the_text_of_its_target_or_a_warning() {
    use tar::EntryType::{Link, Regular, Symlink};
    let world = World::new();
    let tar = data_tar(&world, |archive| {
        for (kind, path, text) in [
            (Symlink, "folder", "lib"),
            (Symlink, "chain", "folder/later"),
            (Symlink, "lib/later", "../src/Number.curry"),
            (Regular, "lib/first", "first"),
            (Link, "./hard", "./lib/first"),
            (Symlink, "outside", "../../../package.json"),
            (Symlink, "absolute", "/"),
            (Symlink, "lib/dangling", "absent"),
            (Symlink, "endless", "endless"),
            (Symlink, "lib/up", ".."),
            (Symlink, "a/b", "../b"),
            (Symlink, "b/a", "../a"),
            (Link, "stolen", "../../../package.json"),
        ] {
            append(archive, kind, path, text);
        }
    });
    world.0.write("data.tar.gz", gzip(&tar));
    let ending = world.manage(&["add", "data"]);
    ending.success();
    let path = |name: &str| world.0.path(&format!("app/.cpm/packages/data-1.0.0/{name}"));
    for (name, text) in [("chain", "number = 1234"), ("folder/later", "number = 1234"), ("hard", "first")] {
        assert_eq!(fs::read_to_string(path(name)).unwrap(), text);
    }
    for name in ["outside", "absolute", "lib/dangling", "endless", "lib/up", "a/b", "b/a", "stolen"] {
        assert!(ending.errors.contains(&format!("the link \"{name}\" in `data-1.0.0` is left out")), "{ending:?}");
        assert!(path(name).symlink_metadata().is_err(), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_in_a_repository_gives_the_text_of_its_target_or_a_warning() {
    let world = World::new();
    world.0.write("git/linked/lib/Dep.curry", "dep = 7").write("git/linked/src/.keep", "");
    for (name, text) in [("src/Dep.curry", "../lib/Dep.curry"), ("src/Lost.curry", "../../Lost.curry")] {
        std::os::unix::fs::symlink(text, world.0.path("git/linked").join(name)).unwrap();
    }
    world.publish_in_git("linked", "1.0.0");
    assert!(world.manage(&["add", "linked"]).errors.contains("the link \"src/Lost.curry\""));
    assert!(!world.0.path("app/.cpm/packages/linked-1.0.0/src/Lost.curry").exists());
    world.0.write("app/src/Main.curry", "import Dep\nmain = print dep");
    assert_eq!(world.0.tadka(&["run", "app"]).success(), "7\n");
}

#[test]
fn a_file_address_may_have_escapes_and_a_host() {
    for start in ["file://", "file://localhost", "FILE://LocalHost", "file:"] {
        let world = World::new();
        world.publish("one", "1.0.0-a#%41", json!({}));
        world.publish_in_git("two", "1.0.0");
        for folder in ["archives", "git", "index"] {
            fs::rename(world.0.path(folder), world.0.path(&format!("the {folder}é"))).unwrap();
        }
        let address = |folder: &str| format!("{start}{}the%20{folder}%C3%A9", world.0.path("").display());
        let two = json!({ "name": "two", "version": "1.0.0", "source": { "git": address("git") + "/two" } });
        world.0.write("the indexé/two/1.0.0/package.json", two.to_string());
        for wanted in [["one", "1.0.0-a#%41"], ["two", "1.0.0"]] {
            let mut add = world.command(&["add", "--index", &address("index"), "--archives", &address("archives")]);
            add.args(wanted);
            finish(add, &[]).success();
        }
        assert_eq!(world.state().0, "one-1.0.0-a#%41 two-1.0.0");
    }
}

#[test]
fn the_settings_of_cpm_are_read_as_cpm_reads_them() {
    let world = World::new();
    for name in ["one", "two"] {
        world.publish(name, "1.0.0", json!({}));
        world.list(name, "1.0.0", json!({}));
    }
    let [index, archives] = ["index", "archives"].map(|folder| world.0.path(folder).display().to_string());
    let settings = format!(
        "PACKAGE_INDEX_URL=first\r\nPackageIndexUrl = {index}\r\n PACKAGE_INDEX_URL=indented\r\n\
         PACKAGE_TARFILES_URL=absent|{archives}\r\n#PACKAGE_TARFILES_URL=comment\r\n# caf"
    );
    world.0.write(".cpmrc", [settings.as_bytes(), b"\xe9\n"].concat());
    world.manage(&["add", "one"]).success();
    // With no `curl` in reach, a misread setting cannot lead to the public index.
    let mut add = world.command(&["add", "two"]);
    add.env("PATH", world.0.path("absent"));
    finish(add, &[]).success();
    assert_eq!(world.state().0, "one-1.0.0 two-1.0.0");
}
