drop duplicates | SELECT count(*), sum(n) FROM (SELECT DISTINCT user, id % 5 n FROM events)
several distinct counts | SELECT count(DISTINCT user), count(DISTINCT email), count(DISTINCT date(at)) FROM events
first and last | SELECT count(*), count(f), count(l) FROM (SELECT user, first(amountText) f, last(at) l FROM events GROUP BY user)
collect a list | SELECT count(*), sum(size(ids)), sum(size(kinds)) FROM (SELECT user, collect_list(id) ids, collect_set(id % 7) kinds FROM events GROUP BY user)
rollup | SELECT count(*), sum(n) FROM (SELECT vendorID, paymentType, passengerCount, count(*) n FROM trips GROUP BY ROLLUP(vendorID, paymentType, passengerCount))
top rows | SELECT id FROM trips ORDER BY totalAmount DESC, id LIMIT 20
left join and a missing match | SELECT count(*), count(e.id) FROM trips t LEFT JOIN (SELECT id FROM events WHERE user % 3 = 0) e ON t.id = e.id WHERE t.passengerCount > 1
not in a subquery | SELECT count(*) FROM trips WHERE id NOT IN (SELECT id FROM events WHERE user % 2 = 0)
correlated subquery | SELECT count(*) FROM trips t WHERE fareAmount > (SELECT 2 * round(avg(fareAmount)) FROM trips u WHERE u.passengerCount = t.passengerCount)
range join | SELECT count(*) FROM trips t JOIN (SELECT id * 5 low, id * 5 + 5 high FROM range(40)) b ON t.fareAmount >= low AND t.fareAmount < high
common table read twice | WITH daily AS (SELECT user, date(at) d, count(*) n FROM events GROUP BY 1, 2) SELECT count(*), sum(a.n) FROM daily a JOIN daily b ON a.user = b.user AND a.d < b.d
lag and running total | SELECT sum(gap), max(total) FROM (SELECT id - lag(id) OVER w gap, sum(id) OVER w total FROM events WINDOW w AS (PARTITION BY user ORDER BY id))
share of a group | SELECT round(sum(s), 3) FROM (SELECT tripDistance / sum(tripDistance) OVER (PARTITION BY vendorID) s FROM trips)
except | SELECT count(*) FROM (SELECT id FROM trips EXCEPT SELECT id * 2 FROM events)
explode and count | SELECT tag, count(*) FROM events LATERAL VIEW explode(tags) t AS tag GROUP BY tag
hourly windows | SELECT count(*), max(n) FROM (SELECT window(at, '1 hour') w, count(*) n FROM events GROUP BY 1)
group by a unique joined key | SELECT count(*), max(n) FROM (SELECT concat_ws('-', email, CAST(id AS STRING)) k, count(*) n FROM events GROUP BY 1)
group by a joined label | SELECT count(*), max(n) FROM (SELECT upper(concat(vendorID, '-', paymentType)) k, count(*) n FROM trips GROUP BY 1)
