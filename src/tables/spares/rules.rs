//! The rules about a spares table.

use crate::finding::rules;

rules! {
    MISSING_FLEET "missing-fleet" Warning {
        title: "No fleet size", "Pas de nombre d'équipements";
        about: "The sheet does not say how many equipments share the stock, so one is assumed. For a larger fleet, that understates the risk.",
            "La feuille ne dit pas combien d'équipements partagent le stock : un seul est supposé. Pour un parc plus grand, le risque est sous-estimé.";
        example: "Add a cell “Fleet size” with 20 beside it, or pass --fleet 20.", "Ajoutez une cellule « Nombre d'équipements » avec 20 à côté, ou passez --fleet 20.";
    }
    RECOVERED_FLEET "recovered-fleet" Warning {
        title: "Fleet size recovered", "Nombre d'équipements retrouvé";
        about: "The sheet gives no fleet size, but exactly one whole number explains most of its 1-p values. That number is used. If the sheet gives another, the sheet's is used, and this warning names both.",
            "La feuille ne donne pas le nombre d'équipements, mais un seul entier explique la plupart de ses valeurs de 1-p. Ce nombre est utilisé. Si la feuille en donne un autre, celui de la feuille est utilisé, et cet avertissement cite les deux.";
        example: "An old sheet of pasted values that were computed for 20 equipments.", "Une ancienne feuille de valeurs collées, calculées pour 20 équipements.";
    }
    OPTIMISTIC_MODEL "optimistic-model" Warning {
        title: "Target met only under the optimistic model", "Objectif atteint seulement avec le modèle optimiste";
        about: "The usual formula has a failure wait p·TAT. With no spare, every failure waits a whole TAT, yet p stays small. The target is met with that formula, and missed with the true mean wait.",
            "La formule usuelle fait attendre une panne p·TAT. Sans rechange, chaque panne attend un TAT entier, alors que p reste faible. L'objectif est atteint avec cette formule, et manqué avec la vraie attente moyenne.";
        example: "97.03 % under stockout and 96.56 % under backorder, against 97 %.", "97,03 % avec stockout et 96,56 % avec backorder, pour 97 %.";
    }
    UNREACHABLE_TARGET "unreachable-target" Error {
        title: "No stock can reach the target", "Aucun stock n'atteint l'objectif";
        about: "Even with the most spares allowed, the down times or the stock limits keep the result short of the target. It is an error under optimize, and a warning otherwise.",
            "Même avec le plus de rechanges permis, les durées d'arrêt ou les limites de stock empêchent d'atteindre l'objectif. C'est une erreur avec optimize, un avertissement sinon.";
        example: "A target of 99.9 % when the MDTs alone give 99.2 %.", "Un objectif de 99,9 % quand les MDT donnent à eux seuls 99,2 %.";
    }
    CANNOT_OPTIMISE "cannot-optimize" Error {
        title: "Nothing to optimise", "Rien à optimiser";
        about: "optimize needs valid inputs, a unit cost column, and a target or a budget.", "optimize demande des données valides, une colonne de coût unitaire, et un objectif ou un budget.";
        example: "A table with no target: pass --max-risk 1% or --availability 97%.", "Un tableau sans objectif : passez --max-risk 1% ou --availability 97%.";
    }
    NOT_PROVEN "not-proven" Warning {
        title: "Optimum not proven", "Optimum non prouvé";
        about: "The search stopped before it could prove its stock the best. The stock answers the question, and the message bounds what a better one could gain.",
            "La recherche s'est arrêtée avant de prouver que son stock est le meilleur. Le stock répond à la question, et le message borne ce qu'un meilleur pourrait gagner.";
        example: "100,000 items, within 0.001 % of the least possible cost.", "100 000 articles, à moins de 0,001 % du plus bas coût possible.";
    }
    BACKTEST_MISSED "backtest-missed" Warning {
        title: "The past belies the promise", "Le passé dément la promesse";
        about: "Sized on the earlier periods alone, the stock would have covered the later ones less often than it promised, by more than three points.",
            "Dimensionné sur les seules périodes anciennes, le stock aurait couvert les suivantes moins souvent qu'il ne le promettait, de plus de trois points.";
        example: "96.7 % promised and 86.7 % achieved, under --demand-law poisson.", "96,7 % promis et 86,7 % tenus, avec --demand-law poisson.";
    }
    FEW_PERIODS "few-periods" Warning {
        title: "Too few periods", "Trop peu de périodes";
        about: "An item has fewer than six periods, which is too few for a variance. The rule also fires when --holdout leaves nothing to test.",
            "Un article a moins de six périodes, ce qui est trop peu pour une variance. La règle signale aussi un --holdout qui ne laisse rien à tester.";
        example: "Three columns, headed 2022, 2023 and 2024.", "Trois colonnes, intitulées 2022, 2023 et 2024.";
    }
    LATE_START "late-start" Warning {
        title: "Part that starts in mid-history", "Pièce apparue en cours d'historique";
        about: "An item opens with blanks where the others have zeros, or with a silence that its later demand makes very unlikely. Those periods count as no demand, unless a column “In service since” or “Periods in service” leaves them out.",
            "Un article commence par des vides là où les autres ont des zéros, ou par un silence que sa demande ultérieure rend très improbable. Ces périodes comptent sans demande, sauf si une colonne « En service depuis » ou « Périodes en service » les exclut.";
        example: "Nothing for 18 months, then an issue every month.", "Rien pendant 18 mois, puis une sortie chaque mois.";
    }
    UNMATCHED_PARTS "unmatched-parts" Warning {
        title: "Parts in one list only", "Pièces présentes dans une seule liste";
        about: "Issues or failures name a part that the spares table lacks, and are not counted. Case, accents, spaces and leading zeros make no difference. It is a note when the only mismatch is items with no record.",
            "Des sorties ou des pannes nomment une pièce absente du tableau de rechanges, et ne sont pas comptées. La casse, les accents, les espaces et les zéros de tête sont indifférents. C'est une note si le seul écart est des articles sans historique.";
        example: "“P-1O4”, with a letter O, for “P-104”.", "« P-1O4 », avec la lettre O, pour « P-104 ».";
    }
    RETURNS "returns" Note {
        title: "Returns netted", "Retours déduits";
        about: "A negative quantity is a return, and is netted in its own period, which may go below zero. It is a warning when returns exceed a fifth of the issues.",
            "Une quantité négative est un retour, déduit de sa propre période, qui peut devenir négative. C'est un avertissement si les retours dépassent un cinquième des sorties.";
        example: "−2 in March, for two units drawn in February and not used.", "−2 en mars, pour deux unités sorties en février et non utilisées.";
    }
    NO_DEMAND "no-demand" Note {
        title: "No demand in the history", "Aucune demande dans l'historique";
        about: "An item's periods add up to zero or less, so it has no risk and gets no stock.", "La somme des périodes d'un article est nulle ou négative : il n'a pas de risque et ne reçoit pas de stock.";
        example: "An insurance spare that was never drawn: give it a least stock.", "Un rechange de sécurité jamais sorti : donnez-lui un stock minimum.";
    }
}
