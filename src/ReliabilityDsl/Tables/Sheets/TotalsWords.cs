namespace ReliabilityDsl.Tables;

internal enum TotalsLabel
{
    None,

    /// <summary>Such as "Total" or "Grand total:".</summary>
    Sum,

    /// <summary>Such as "Average" or "Max".</summary>
    Statistic,

    /// <summary>Such a word among others: "Total area 1", but also "Total flow meter".</summary>
    Mention,
}

/// <summary>The words by which spreadsheets and their users mark a row that sums up others.</summary>
internal static class TotalsWords
{
    private static readonly HashSet<string> Sums = Set(
        "total totals subtotal subtotals sum sums summe gesamt gesamtsumme gesamtergebnis ergebnis insgesamt zwischensumme teilergebnis "
        + "totaux somme totale totali totales suma soma somma totaal subtotaal eindtotaal som totalt summa delsum totalsum ialt yhteensä "
        + "razem ogółem celkem součet összesen toplam итого всего сумма разом σύνολο σ ∑ 合計 合计 小計 小计 総計 总计 總計 합계 소계 총계");

    private static readonly HashSet<string> Statistics = Set(
        "average averages avg mean median min max minimum maximum mittelwert durchschnitt moyenne promedio media média gemiddelde "
        + "gjennomsnitt snitt gennemsnit medel medelvärde keskiarvo średnia průměr átlag ortalama среднее 平均 平均值 평균");

    /// <summary>These may stand beside such a word, and leave it a plain label.</summary>
    private static readonly HashSet<string> Qualifiers = Set("grand sub overall sous général general generale geral of all weighted");

    public static TotalsLabel Of(string text)
    {
        var (sums, statistics, others) = (0, 0, 0);
        foreach (var part in text.AsSpan().SplitAny(" :.-=*()[]_："))
        {
            var word = text.AsSpan(part);
            sums += Has(Sums, word) ? 1 : 0;
            statistics += Has(Statistics, word) ? 1 : 0;
            others += word.IsEmpty || Has(Qualifiers, word) ? 0 : 1;
        }

        others -= sums + statistics;
        return sums + statistics == 0 ? TotalsLabel.None
            : others > 0 ? sums > 0 || text.Contains(' ', StringComparison.Ordinal) ? TotalsLabel.Mention : TotalsLabel.None
            : statistics > 0 ? TotalsLabel.Statistic
            : TotalsLabel.Sum;
    }

    private static bool Has(HashSet<string> words, ReadOnlySpan<char> word) =>
        words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);

    private static HashSet<string> Set(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);
}
