"""The workbench: pages in a browser over the API. Only this package imports NiceGUI."""
