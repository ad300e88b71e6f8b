//! Tables in Apache Parquet.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ::parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical};
use ::parquet::column::reader::get_typed_column_reader;
use ::parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
    Int96Type,
};
use ::parquet::errors::{ParquetError::General, Result as Outcome};
use ::parquet::file::reader::{FileReader, SerializedFileReader};
use ::parquet::schema::types::ColumnDescriptor;
use bytes::Bytes;

use super::Job;
use super::batch::Batch;
use super::columns::{self, Column};
use super::schema::{MOST_COLUMNS, listed};
use super::source::LARGEST_FILE;
use crate::{Error, Time};

type File = SerializedFileReader<Bytes>;

/// A value as it is decoded, as a column holds it, and as text.
const BYTES_PER_CELL: usize = 96;
/// A dictionary lets a small file repeat a long text in every row.
const MOST_TEXT_BYTES: usize = 1 << 30;

pub(super) fn read(job: &Job<'_>, bytes: Vec<u8>) -> Result<Batch, Error> {
    let size = bytes.len();
    let file = guarded(job, || File::new(Bytes::from(bytes)))?;
    let (groups, schema) = (file.metadata().row_groups(), file.metadata().file_metadata().schema_descr());
    let total = |counts: &mut dyn Iterator<Item = i64>| {
        counts.fold(0_usize, |sum, count| sum.saturating_add(count.try_into().unwrap_or(usize::MAX)))
    };
    let rows = total(&mut groups.iter().map(|group| group.num_rows()));
    let unpacked =
        total(&mut groups.iter().flat_map(|group| group.columns()).map(|chunk| chunk.uncompressed_size()));
    if schema.num_columns() > MOST_COLUMNS || unpacked as u64 > LARGEST_FILE {
        let cause = format!("the table is past the limit of {MOST_COLUMNS} columns or 4 GiB unpacked");
        return Err(job.fault(None, cause));
    }
    // Columns that never change take next to no room.
    job.check_cells(rows, schema.num_columns(), size.saturating_mul(10))?;
    job.check_room(rows * schema.num_columns() * BYTES_PER_CELL + 2 * unpacked)?;

    let (mut table, mut passed_over, mut text_bytes) = (Vec::new(), Vec::new(), 0);
    for (index, descriptor) in schema.columns().iter().enumerate() {
        let name = descriptor.path().string();
        match guarded(job, || column(&file, index, &mut text_bytes))? {
            Some(column) => table.push((name, column)),
            None => passed_over.push(name),
        }
    }
    let mut batch = columns::read(job, &table)?;
    if !passed_over.is_empty() {
        let names = listed(&passed_over);
        batch.warnings.push(job.assumption(format!("passed over the lists or binary data under {names}")));
    }
    Ok(batch)
}

/// The decoder can panic on damaged pages.
fn guarded<T>(job: &Job<'_>, step: impl FnOnce() -> Outcome<T>) -> Result<T, Error> {
    let outcome =
        catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(|_| Err(General("it is damaged".into())));
    let cause = outcome.map_err(|cause| cause.to_string());
    cause
        .map_err(|cause| job.fault(None, format!("this cannot be read as Parquet: {}", cause.escape_debug())))
}

/// A column of plain values, or `None` for one of lists or of binary data.
fn column(file: &File, index: usize, text_bytes: &mut usize) -> Outcome<Option<Column>> {
    let descriptor = &file.metadata().file_metadata().schema_descr().column(index);
    let is_decimal = descriptor.converted_type() == ConvertedType::DECIMAL;
    let decimal = |bytes: &[u8]| {
        let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
        let digits = bytes.iter().fold(sign, |digits: i128, &byte| digits << 8 | i128::from(byte));
        digits as f64 / 10_f64.powi(descriptor.type_scale())
    };
    Ok(Some(match descriptor.physical_type() {
        _ if descriptor.max_rep_level() > 0 => return Ok(None),
        Physical::DOUBLE => numbers(values::<DoubleType, _>(file, index, Some)?, |value| value),
        Physical::FLOAT => {
            let floats = values::<FloatType, _>(file, index, Some)?;
            Vec::from_iter(floats.into_iter().map(|value| value.unwrap_or(f32::NAN))).into()
        }
        Physical::BOOLEAN => texts(values::<BoolType, _>(file, index, Some)?),
        Physical::INT32 => integers(descriptor, values::<Int32Type, _>(file, index, |n| Some(n.into()))?),
        Physical::INT64 => integers(descriptor, values::<Int64Type, _>(file, index, Some)?),
        Physical::INT96 => Column::Times(values::<Int96Type, _>(file, index, |time| {
            Time::from_unix_micros(time.to_micros())
        })?),
        Physical::FIXED_LEN_BYTE_ARRAY if is_decimal => {
            numbers(values::<FixedLenByteArrayType, _>(file, index, Some)?, |array| decimal(array.data()))
        }
        Physical::FIXED_LEN_BYTE_ARRAY => return Ok(None),
        Physical::BYTE_ARRAY if is_decimal => {
            numbers(values::<ByteArrayType, _>(file, index, Some)?, |array| decimal(array.data()))
        }
        Physical::BYTE_ARRAY => {
            let arrays = values::<ByteArrayType, _>(file, index, Some)?;
            *text_bytes += arrays.iter().flatten().map(|array| array.len()).sum::<usize>();
            if *text_bytes > MOST_TEXT_BYTES {
                return Err(General("it holds more than 1 GiB of text, which is the limit".into()));
            }
            let bytes = arrays.iter().map(|array| array.as_ref().map_or(&[][..], |array| array.data()));
            let text =
                |bytes| str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')).map(str::to_owned);
            return Ok(bytes.map(text).collect::<Option<_>>().map(Column::Texts));
        }
    }))
}

/// Whole numbers, which may stand for times, dates or decimals.
fn integers(descriptor: &ColumnDescriptor, values: Vec<Option<i64>>) -> Column {
    let in_unit = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => (1000, 1),
        TimeUnit::MICROS => (1, 1),
        TimeUnit::NANOS => (1, 1000),
    };
    let times = |(factor, divisor): (i64, i64)| {
        let time = move |value: i64| Time::from_unix_micros(value.checked_mul(factor)?.div_euclid(divisor));
        values.iter().map(move |value| value.and_then(time))
    };
    match (descriptor.logical_type_ref(), descriptor.converted_type()) {
        (Some(LogicalType::Timestamp(stamp)), _) if stamp.is_adjusted_to_u_t_c => {
            Column::Instants(times(in_unit(&stamp.unit)).collect())
        }
        (Some(LogicalType::Timestamp(stamp)), _) => Column::Times(times(in_unit(&stamp.unit)).collect()),
        (Some(LogicalType::Time(clock)), _) => {
            texts(times(in_unit(&clock.unit)).map(|time| Some(time?.civil().time())).collect())
        }
        (_, ConvertedType::TIMESTAMP_MILLIS) => Column::Times(times((1000, 1)).collect()),
        (_, ConvertedType::TIMESTAMP_MICROS) => Column::Times(times((1, 1)).collect()),
        (_, ConvertedType::DATE) => Column::Times(times((86_400_000_000, 1)).collect()),
        (_, ConvertedType::DECIMAL) => {
            numbers(values, |digits| digits as f64 / 10_f64.powi(descriptor.type_scale()))
        }
        _ if values.iter().flatten().all(|value| value.unsigned_abs() < 1 << f64::MANTISSA_DIGITS) => {
            numbers(values, |value| value as f64)
        }
        _ => texts(values),
    }
}

fn numbers<T>(values: Vec<Option<T>>, number: impl Fn(T) -> f64) -> Column {
    Column::Numbers(values.into_iter().map(|value| value.map_or(f64::NAN, &number)).collect())
}

fn texts(values: Vec<Option<impl ToString>>) -> Column {
    let text = |value: Option<_>| value.as_ref().map_or_else(String::new, ToString::to_string);
    Column::Texts(values.into_iter().map(text).collect())
}

/// What `read` makes of the value of each row, from all row groups.
fn values<T: DataType, V>(file: &File, index: usize, read: fn(T::T) -> Option<V>) -> Outcome<Vec<Option<V>>> {
    let mut all = Vec::new();
    for group in 0..file.num_row_groups() {
        let group = file.get_row_group(group)?;
        let defined = group.metadata().column(index).column_descr().max_def_level();
        let (mut levels, mut present) = (Vec::new(), Vec::new());
        let mut reader = get_typed_column_reader::<T>(group.get_column_reader(index)?);
        let most = group.metadata().num_rows() as usize;
        let (rows, ..) = reader.read_records(most, Some(&mut levels), None, &mut present)?;
        // A column that cannot be blank has no levels.
        levels.resize(rows, defined);
        let mut present = present.into_iter();
        all.extend(
            levels.into_iter().map(|level| if level == defined { read(present.next()?) } else { None }),
        );
    }
    Ok(all)
}
