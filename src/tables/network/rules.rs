//! The rules about a network.

use crate::finding::rules;

rules! {
    BAD_SITE "bad-site" Error {
        title: "Site unknown or misplaced", "Site inconnu ou mal placé";
        about: "A site is unknown or listed twice, suppliers form a loop or a third level, or a stock names no site. A network has depots, and the sites that each supplies.",
            "Un site est inconnu ou figure deux fois, les fournisseurs forment une boucle ou un troisième niveau, ou un stock ne nomme aucun site. Un réseau compte des dépôts, et les sites que chacun approvisionne.";
        example: "A stock column headed “Nrth”, for the site “North”.", "Une colonne de stock intitulée « Nrd », pour le site « Nord ».";
    }
}
