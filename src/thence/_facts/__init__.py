"""The facts of a version in the making: the one owner of its files, views, counts and equality."""
