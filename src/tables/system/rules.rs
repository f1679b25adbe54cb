//! The rules about a system.

use crate::finding::rules;

rules! {
    SYNTAX "condition-syntax" Error {
        title: "Condition not understood", "Condition incomprise";
        about: "A condition breaks the syntax at the position given, counted in characters from 1.", "Une condition enfreint la syntaxe à la position indiquée, comptée en caractères à partir de 1.";
        example: "E1*(E2+ ends too soon.", "E1*(E2+ se termine trop tôt.";
    }
    UNKNOWN_NAME "unknown-unit" Error {
        title: "Unknown unit or function", "Unité ou fonction inconnue";
        about: "A condition names a number that no row has, or that two rows have.", "Une condition cite un numéro qu'aucune ligne ne porte, ou que deux lignes portent.";
        example: "E9 in a system of seven units.", "E9 dans un système de sept unités.";
    }
    CIRCULAR "circular-function" Error {
        title: "Circular function", "Fonction circulaire";
        about: "A function depends on itself, directly or through others.", "Une fonction dépend d'elle-même, directement ou par d'autres.";
        example: "F1 is E1*F2, and F2 is E2+F1.", "F1 vaut E1*F2, et F2 vaut E2+F1.";
    }
    VOTE "vote-mismatch" Error {
        title: "k/n does not match its list", "k/n ne correspond pas à sa liste";
        about: "In k/n(…), the list must have n items, and k must be from 1 to n.", "Dans k/n(…), la liste doit compter n éléments, et k aller de 1 à n.";
        example: "2/3(E1+E2).", "2/3(E1+E2).";
    }
    TOO_DEEP "condition-too-deep" Error {
        title: "Condition nested too deep", "Condition trop imbriquée";
        about: "Brackets or functions are nested past the limit that the message gives.", "Des parenthèses ou des fonctions sont imbriquées au-delà de la limite que donne le message.";
        example: "Hundreds of brackets inside each other.", "Des centaines de parenthèses les unes dans les autres.";
    }
    UNKNOWN_LAW "unknown-law" Error {
        title: "Unknown law", "Loi inconnue";
        about: "The laws are EXP, WEIBULL, LOGNORMAL and FIXED.", "Les lois sont EXP, WEIBULL, LOGNORMAL et FIXED.";
        example: "GAMMA in a law's column.", "GAMMA dans une colonne de loi.";
    }
    BAD_STOCK "stock-description" Error {
        title: "Stock described twice, or not at all", "Stock décrit deux fois, ou pas du tout";
        about: "A stock is described on its first row. Its other rows are empty, or say the same.", "Un stock est décrit sur sa première ligne. Ses autres lignes sont vides, ou disent la même chose.";
        example: "Stock 1 has S = 1 on one row and S = 2 on another.", "Le stock 1 a S = 1 sur une ligne et S = 2 sur une autre.";
    }
    UNUSED_UNIT "unused-unit" Warning {
        title: "Unit in no function", "Unité dans aucune fonction";
        about: "No condition names this unit. It still fails and draws on its stock.", "Aucune condition ne cite cette unité. Elle tombe quand même en panne et puise dans son stock.";
        example: "Seven units, and conditions that name E1 to E6.", "Sept unités, et des conditions qui citent E1 à E6.";
    }
    OPTIMISTIC_FORMULA "optimistic-formula" Warning {
        title: "The quick formula is optimistic", "La formule rapide est optimiste";
        about: "The analytic availability of the last function is above the exact or the simulated one. It takes units as independent though they share a stock, and understates the wait for spares.",
            "La disponibilité analytique de la dernière fonction dépasse l'exacte ou la simulée. Elle suppose indépendantes des unités qui partagent un stock, et sous-estime l'attente des rechanges.";
        example: "95.92 % by the formula, and 94.51 % exactly.", "95,92 % par la formule, et 94,51 % exactement.";
    }
    METHOD_SKIPPED "method-skipped" Note {
        title: "A method does not apply", "Une méthode ne s'applique pas";
        about: "The exact method needs exponential laws, no standby and a chain within its size. The simulation needs a mission time. Both need laws for every unit.",
            "La méthode exacte demande des lois exponentielles, pas de veille et une chaîne dans sa limite de taille. La simulation demande une durée de mission. Toutes deux demandent des lois pour chaque unité.";
        example: "A Weibull unit leaves the analytic and simulated results.", "Une unité de Weibull laisse les résultats analytique et simulé.";
    }
}
