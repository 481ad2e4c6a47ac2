"""The extension modules. Each only includes files of the other folders, and is compiled whole."""
