// The valid names of connection parameters.

const words = (text: string): string[] => text.split(/\s+/)

/** Each keyword's environment variable is `PG` plus its name in capitals, unless another follows the `=`. */
const WITH_VARIABLE = `host hostaddr port dbname=PGDATABASE user password passfile service options
  application_name=PGAPPNAME connect_timeout target_session_attrs=PGTARGETSESSIONATTRS sslmode requiressl sslrootcert
  sslcert sslkey sslcrl sslcrldir sslcertmode sslnegotiation ssl_min_protocol_version=PGSSLMINPROTOCOLVERSION
  ssl_max_protocol_version=PGSSLMAXPROTOCOLVERSION channel_binding=PGCHANNELBINDING require_auth=PGREQUIREAUTH
  requirepeer gssencmode`

export const VARIABLES: ReadonlyMap<string, string> = new Map(
  words(WITH_VARIABLE).map((entry) => {
    const [keyword, variable = `PG${keyword.toUpperCase()}`] = entry.split('=')
    return [keyword, variable]
  }),
)

export const LIBPQ_KEYWORDS: readonly string[] = [
  ...VARIABLES.keys(),
  ...words('fallback_application_name keepalives keepalives_idle replication sslpassword'),
  // These are accepted and have no effect, so that a URL which psql takes can be used as it is.
  ...words(`client_encoding keepalives_interval keepalives_count tcp_user_timeout sslcompression sslsni sslkeylogfile
    krbsrvname gsslib gssdelegation load_balance_hosts min_protocol_version max_protocol_version scram_client_key
    scram_server_key oauth_issuer oauth_client_id oauth_client_secret oauth_scope`),
]

/** A URL may also have the settings of the pg package. */
export const URL_KEYWORDS: readonly string[] = [
  ...LIBPQ_KEYWORDS,
  ...words(`ssl uselibpqcompat statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout
    keepAlive keepAliveInitialDelayMillis binary scramMaxIterations connectionString`),
]
