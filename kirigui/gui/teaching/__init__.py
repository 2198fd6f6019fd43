"""Learning the subject and the program: lessons, the tour, the gallery and the help pages."""
