"""Which release this is."""


def version() -> str:
    from importlib import metadata

    return metadata.version("indenture")
