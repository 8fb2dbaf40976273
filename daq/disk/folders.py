"""Where the program keeps things. ``SDS_HOME`` puts them all in one folder, for a portable install."""

import os
from pathlib import Path

import platformdirs

_APP = "sds-daq"


def data_folder() -> Path:
    """Holds the default database and what the app remembers."""
    return Path(os.environ.get("SDS_HOME") or platformdirs.user_data_dir(_APP, appauthor=False))


def config_folder() -> Path:
    """Holds settings.toml, rig profiles and coefficient sets."""
    return Path(os.environ.get("SDS_HOME") or platformdirs.user_config_dir(_APP, appauthor=False))


def default_database() -> Path:
    """The database used without ``--db``."""
    return data_folder() / "soundings.db"


def reports_folder() -> Path:
    """Where the app writes reports: the user's documents, if there is such a folder."""
    documents = Path(os.environ.get("SDS_HOME") or platformdirs.user_documents_dir())
    return documents if documents.is_dir() else Path.home()
