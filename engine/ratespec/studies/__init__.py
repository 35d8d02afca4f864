"""Tests of a methodology on data. Each returns its figures."""
