"""The algorithms of Bürgisser and Cucker. `homotopy_eig.reference` is their public face."""
