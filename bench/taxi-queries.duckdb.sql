SELECT paymentType, count(*), avg(fareAmount), sum(tipAmount) FROM taxi GROUP BY paymentType;
SELECT dayname(tpepPickupDateTime), hour(tpepPickupDateTime), avg(epoch(tpepDropoffDateTime) - epoch(tpepPickupDateTime)) FROM taxi GROUP BY 1, 2;
SELECT round(startLat, 2) AS lat, round(startLon, 2) AS lon, count(*) AS trips FROM taxi WHERE tripDistance > 1 GROUP BY 1, 2 ORDER BY trips DESC, lat, lon LIMIT 10;
SELECT puMonth, count(DISTINCT tpepPickupDateTime), stddev(totalAmount / (passengerCount + 1)) FROM taxi GROUP BY puMonth;
SELECT t.vendorID, count(*) FROM taxi t JOIN (SELECT tpepPickupDateTime::DATE AS day, avg(fareAmount) AS usual FROM taxi GROUP BY 1) d ON t.tpepPickupDateTime::DATE = d.day WHERE t.fareAmount > 2 * d.usual GROUP BY 1;
SELECT puMonth, max(fareAmount) FROM (SELECT puMonth, fareAmount, dense_rank() OVER (PARTITION BY puMonth ORDER BY fareAmount DESC) AS place FROM taxi WHERE tipAmount > 5) WHERE place = 10 GROUP BY 1;
SELECT upper(vendorID || '-' || substring(storeAndFwdFlag, 1, 1)), sum(trunc(tripDistance)::INTEGER) FROM taxi GROUP BY 1;
