"""What the plugin says about itself."""

import tomllib

from vapoursynth import core

from support import ROOT


def test_the_version_is_the_workspaces():
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["package"]["version"]
    assert core.mlirexpr.Version()["version"] == f"v{version}"


def test_every_feature_of_akarin_is_listed():
    for key in ("expr_features", "select_features"):
        assert set(core.akarin.Version()[key]) <= set(core.mlirexpr.Version()[key])
