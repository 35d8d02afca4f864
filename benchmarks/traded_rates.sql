-- The T-bill curve's traded rates alone, as one would write them by hand: no input checks, no
-- exact sums, no order book and no fallbacks. {deals} is the file and `settlement` the calendar.
WITH deals AS (
    SELECT trade_date, amount_cr, yield, maturity_date - settles AS days
    FROM {deals} JOIN settlement USING (trade_date)
    WHERE amount_cr >= 5 AND NOT constituent
),
bucketed AS (
    SELECT *, CASE WHEN days <= 16 THEN 14 WHEN days <= 45 THEN 30 WHEN days <= 71 THEN 60
                   WHEN days <= 115 THEN 90 WHEN days <= 200 THEN 180 WHEN days <= 300 THEN 270
                   ELSE 365 END AS tenor
    FROM deals WHERE days >= 1
),
spread AS (
    SELECT trade_date, tenor, sum(yield * amount_cr) / sum(amount_cr) AS centre,
           stddev_samp(yield) AS sd, count(*) AS deals
    FROM bucketed GROUP BY ALL
),
pooled AS (
    SELECT trade_date, tenor, days, count(*) AS deals, sum(amount_cr) AS amount,
           sum(yield * amount_cr) / sum(amount_cr) AS rate, greatest(abs(days - tenor), 0.5) AS gap
    FROM bucketed JOIN spread USING (trade_date, tenor)
    WHERE spread.deals >= 3 AND abs(yield - centre) <= 3 * sd
    GROUP BY trade_date, tenor, days
)
SELECT trade_date, tenor,
       round(sum(rate * amount * deals / gap) / sum(amount * deals / gap), 4) AS rate
FROM pooled GROUP BY ALL HAVING sum(deals) >= 3 ORDER BY ALL
