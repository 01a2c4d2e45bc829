//! One conditional GET, with what HTTP asks of a client: validators, encodings and `Retry-After`.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod tls;
#[cfg_attr(all(target_family = "wasm", target_os = "unknown"), path = "http/hosted.rs")]
mod transport;

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use http::header::{DATE, ETAG, IF_MODIFIED_SINCE, IF_NONE_MATCH, LAST_MODIFIED, RETRY_AFTER};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use http_body_util::BodyExt;
use jiff::Timestamp;
use url::Url;

use self::transport::Transport;
use super::Bounds;
use super::{Contents, SourceError};
use crate::runtime::{self, Instant};

/// Marks a tag that is a `Last-Modified` date. No ETag has a space in it.
const DATED: &str = "modified ";

#[derive(Default)]
pub(super) struct Http {
    pub(super) headers: HeaderMap,
    pub(super) transport: Transport,
    /// Until when the server has asked to be left alone, and the error that stands for its answers meanwhile.
    pause: Mutex<Option<(Instant, SourceError)>>,
}

/// Whether a tag is only a date. A file that is rolled back is older than that, and many servers call it unchanged.
pub(super) fn is_date(tag: &str) -> bool {
    tag.starts_with(DATED)
}

impl Http {
    pub(super) async fn get(
        &self,
        url: Url,
        tag: Option<&str>,
        bounds: Bounds,
    ) -> Result<Contents, SourceError> {
        if let Some((until, error)) = &*self.pause.lock().unwrap_or_else(PoisonError::into_inner)
            && runtime::now() < *until
        {
            return Err(error.clone());
        }
        let (place, mut headers) = (public(&url), self.headers.clone());
        if let Some(tag) = tag {
            let (name, value) =
                tag.strip_prefix(DATED).map_or((IF_NONE_MATCH, tag), |date| (IF_MODIFIED_SINCE, date));
            headers.extend(HeaderValue::from_str(value).ok().map(|value| (name, value)));
        }
        let (head, mut frames) = self.transport.get(url, headers, &place).await?.into_parts();
        match head.status {
            StatusCode::OK | StatusCode::NON_AUTHORITATIVE_INFORMATION => {}
            StatusCode::NOT_MODIFIED if tag.is_some() => return Ok(Contents::unchanged()),
            status => return Err(self.refused(&place, status, &head.headers, bounds.longest_pause)),
        }
        let (mut body, limit) = (Vec::new(), bounds.size);
        while let Some(frame) = frames.frame().await {
            let chunk =
                frame.map_err(|error| transport::broken(&place, error))?.into_data().unwrap_or_default();
            if body.len() + chunk.len() > limit {
                return Err(SourceError::too_large(&place, limit));
            }
            body.extend_from_slice(&chunk);
        }
        let body = transport::decoded(body, &head.headers, place, limit).await?;
        Ok(Contents { etag: tag_of(&head.headers), ..Contents::new(body) })
    }

    fn refused(
        &self,
        place: &str,
        status: StatusCode,
        headers: &HeaderMap,
        longest: Duration,
    ) -> SourceError {
        let error = SourceError::new(format_args!("{place}: the server answered {status}"));
        if matches!(status, StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE)
            && let Some(pause) = retry_after(headers)
        {
            let until = runtime::now() + pause.min(longest);
            let mut pause = self.pause.lock().unwrap_or_else(PoisonError::into_inner);
            pause.take_if(|(known, _)| *known < until);
            pause.get_or_insert((until, error.clone()));
        }
        error
    }
}

/// A URL without the parts that can hold a secret.
pub(super) fn public(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path().trim_end_matches('/'))
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok().map(str::trim)
}

/// The seconds from the reply's own `Date` to the date in a header, so that the two clocks need not agree.
fn seconds_until(headers: &HeaderMap, name: HeaderName) -> Option<i64> {
    let date = |name| jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(text(headers, name)?).ok();
    Some(
        date(name)?.as_second()
            - date(DATE).or_else(|| Timestamp::try_from(runtime::wall_clock()).ok())?.as_second(),
    )
}

fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = text(headers, RETRY_AFTER).filter(|value| !value.is_empty())?;
    Some(Duration::from_secs(match value.bytes().all(|byte| byte.is_ascii_digit()) {
        true => value.parse().unwrap_or(u64::MAX),
        false => seconds_until(headers, RETRY_AFTER)?.try_into().ok()?,
    }))
}

/// A date counts whole seconds, so it cannot tell a second change within the second that it was sent in.
fn tag_of(headers: &HeaderMap) -> Option<String> {
    text(headers, ETAG).map(str::to_owned).or_else(|| {
        seconds_until(headers, LAST_MODIFIED).filter(|&seconds| seconds < 0)?;
        Some(format!("{DATED}{}", text(headers, LAST_MODIFIED)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reply(name: HeaderName, value: &'static str) -> HeaderMap {
        let headers = [(DATE, "Sun, 01 Mar 2026 09:00:00 GMT"), (name, value)];
        headers.into_iter().map(|(name, value)| (name, HeaderValue::from_static(value))).collect()
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        for (value, seconds) in [
            ("7", Some(7)),
            ("99999999999999999999999", Some(u64::MAX)),
            ("Sun, 01 Mar 2026 09:02:00 GMT", Some(120)),
            ("Sun, 01 Mar 2026 08:00:00 GMT", None),
            ("-1", None),
            ("", None),
        ] {
            assert_eq!(retry_after(&reply(RETRY_AFTER, value)), seconds.map(Duration::from_secs), "{value}");
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_pause_has_a_bound() {
        let (http, longest) = (Http::default(), Duration::from_secs(30));
        http.refused("here", StatusCode::TOO_MANY_REQUESTS, &reply(RETRY_AFTER, "86400"), longest);
        assert_eq!(http.pause.into_inner().unwrap().unwrap().0, runtime::now() + longest);
    }

    #[test]
    fn a_date_is_a_tag_once_its_second_is_over() {
        assert_eq!(tag_of(&reply(LAST_MODIFIED, "Sun, 01 Mar 2026 09:00:00 GMT")), None);
        assert!(
            tag_of(&reply(LAST_MODIFIED, "Sun, 01 Mar 2026 08:59:59 GMT")).is_some_and(|tag| is_date(&tag))
        );
    }
}
