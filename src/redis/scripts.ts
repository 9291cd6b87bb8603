// What runs inside Redis. Workers of different releases meet on these keys, so a change in what a
// key holds needs a new version in `keyName`.
//
// Every script answers with Redis's time and then its results. ARGV[1] is the time after which the
// command is stale: clients queue commands while offline, and a pause must not begin an hour late.

/** The braces keep all of a credential's keys on one node of a cluster. */
export function keyName(prefix: string, credential: string, name: string): string {
  return `${prefix}hubwright:v1:limits:{${credential}}:${name}`;
}

const NOW = `local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const UNLESS_STALE = `${NOW}
if now > tonumber(ARGV[1]) then return {now} end`;

/** It writes, so that a server that is full or read-only does not pass for one that is back. */
export const PROBE = `${NOW}
redis.call('SET', KEYS[1], 1, 'PX', 1000)
return {now, 1}`;

/** A pause is a key that lives as long as it does. Takes the duration. */
export const PAUSE = `${UNLESS_STALE}
if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[2]) then redis.call('SET', KEYS[1], 1, 'PX', ARGV[2]) end
return {now, 1}`;

export const PAUSED_FOR = `${NOW}
local reply = {now}
for index, key in ipairs(KEYS) do reply[index + 1] = math.max(0, redis.call('PTTL', key)) end
return reply`;

/**
 * Reserves the next write, and gives the time until it. The key holds the moment at which the
 * burst is whole again. Takes the interval, and the time that a whole burst stands for.
 */
export const RESERVE_WRITE = `${UNLESS_STALE}
local debt = math.max(0, (tonumber(redis.call('GET', KEYS[1])) or 0) - now) + ARGV[2]
redis.call('SET', KEYS[1], now + debt, 'PX', math.ceil(debt))
return {now, math.max(0, math.ceil(debt - ARGV[3]))}`;

/**
 * Counts a read and gives 0, or gives the time until one may go. The key lists the moments at which
 * the latest reads stop counting, newest first. Takes the limit and the window.
 */
export const TAKE_READ = `${UNLESS_STALE}
local last = string.format('%d', ARGV[2] - 1)
local wait = (tonumber(redis.call('LINDEX', KEYS[1], last)) or 0) - now
if wait > 0 then return {now, wait} end
redis.call('LPUSH', KEYS[1], now + ARGV[3])
redis.call('LTRIM', KEYS[1], 0, last)
redis.call('PEXPIRE', KEYS[1], ARGV[3])
return {now, 0}`;

export const RETURN_READ = `${UNLESS_STALE}
redis.call('LPOP', KEYS[1])
return {now, 1}`;

/**
 * Drops the tickets whose lease has run out, lists and renews the caller's, and gives their ranks.
 * KEYS[1] orders tickets by arrival, and KEYS[2] by the end of their lease. Takes the lease, then
 * each ticket's id and state. One that is in use but unknown to Redis goes to the front.
 */
export const JOIN_QUEUE = `${UNLESS_STALE}
local lease = tonumber(ARGV[2])
for _, id in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', now)) do
  redis.call('ZREM', KEYS[1], id)
  redis.call('ZREM', KEYS[2], id)
end
if redis.call('EXISTS', KEYS[2]) == 0 then redis.call('DEL', KEYS[1]) end
local last = tonumber(redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2]) or 0
for index = 3, #ARGV, 2 do
  local id, state = ARGV[index], ARGV[index + 1]
  last = last + 1
  redis.call('ZADD', KEYS[2], now + lease, id)
  if state == 'unchecked' then redis.call('ZREM', KEYS[1], id) end
  redis.call('ZADD', KEYS[1], 'NX', state == 'waiting' and last or 0, id)
end
for _, key in ipairs(KEYS) do
  if redis.call('PTTL', key) < lease then redis.call('PEXPIRE', key, lease) end
end
local reply = {now}
for index = 3, #ARGV, 2 do reply[#reply + 1] = redis.call('ZRANK', KEYS[1], ARGV[index]) end
return reply`;

/** Takes a ticket's id. It runs however late it arrives. */
export const LEAVE_QUEUE = `${NOW}
for _, key in ipairs(KEYS) do redis.call('ZREM', key, ARGV[2]) end
return {now, 1}`;
