version: 1
description: Eight cars join in turn, each at the place that makes all the opening and closing of gaps cost the least.
join_order: {leaving: [3, 7, 1, 5, 8, 2, 6, 4]}
